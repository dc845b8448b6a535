#pragma once

#include <array>
#include <set>

#include "aligned/goal.hpp"
#include "aligned/scheduled_traces.hpp"

namespace hs {

/// Moves whose trace is known to change its stutter set again and again.
using Recurring = std::set<Move>;

/// Products in which a trace that starts a segment waits there to be met. The goal must read no input.
///
/// In a last segment every position is a start, so a trace guesses whether a segment is its last. A wrong guess has no
/// future, which is why the traces run on after a failure.
class Meetings : public ScheduledTraces {
protected:
  /// One trace's part in an operator.
  struct Attendance {
    Move move;
    Signal waits;    ///< It stands at a start that has not been met.
    Signal in_last;  ///< Its segment is the last.
  };

  using ScheduledTraces::ScheduledTraces;

  Attendance attend(const Move& move, const Recurring& recurring);
  /// `steps`: the trace moves, and is not in a prelude. `met`: its start is done with.
  void follow(const Attendance& attendance, Signal steps, Signal met);
};

/// Any number of traces and stutter sets. A premise or the failure is read when all its traces wait for it, and the
/// product fails where that leaves none to move.
class Rendezvous : public Meetings {
public:
  /// Between starts, the first two traces of the failure take steps in this ratio. One of the numbers is 1.
  using Pace = std::array<std::size_t, 2>;

  Rendezvous(Query& query, const AlignedGoal& goal, const Recurring& recurring, Pace pace);

private:
  void keep_pace(Signal fast, Signal& slow, std::size_t period);
  void latch_conditions(const std::set<Step>& steps);
};

/// A system with a fair lasso iff the move's trace can stay in one segment for ever.
class LastSegment : public ScheduledTraces {
public:
  LastSegment(Query& query, const Move& move, const Signals& given);
};

}  // namespace hs
