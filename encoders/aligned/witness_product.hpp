#pragma once

#include "aligned/rendezvous.hpp"
#include "aligned/witness_choices.hpp"
#include "aligned/witness_goal.hpp"

namespace hs {

/// Inner traces as functions of the outer ones. Each outer trace runs ahead to its next start and waits there, so that
/// the inner ones, which move in lock step, can see what they must show next. Without a fair lasso, they always can.
class WitnessProduct : public Meetings {
public:
  /// What a choice is that no demand decides.
  enum class Usual { Namesake, True };

  /// The goal must read no input.
  static std::unique_ptr<WitnessProduct> of(Query query, const WitnessGoal& goal, const Recurring& recurring,
                                            Usual usual);

private:
  /// What the inner models asked of their traces, as formulas; the models in the query no longer do.
  struct Constraints {
    Formula initial = kTrue;
    Formula always = kTrue;
  };
  /// A choice of an inner trace, and a formula on the outer ones that it could copy.
  struct Hint {
    TraceVar trace;
    Signal leaf;
    Formula copied;
    bool is_demanded;
  };
  struct Link {
    Signal holds;  ///< The formula, on the present positions.
    Signals breaches;
    std::vector<Attendance> outer;
    Signals skips;  ///< By outer attendance: it passes over this start.
    Step inner;
    Signal is_awaited = kTrue;  ///< Every outer trace waits at a start.
    Signal is_last = kFalse;    ///< The inner traces have promised to stay in their segment.
    Signal met = kFalse;        ///< They start a segment with this step.
  };

  WitnessProduct(std::unique_ptr<Query> query, const WitnessGoal& goal, const Signals& scope,
                 const Recurring& recurring, const Constraints& constraints, const std::vector<Hint>& hints,
                 Usual usual);

  Link add_link(const WitnessGoal::Link& link, const Recurring& recurring);
  WitnessChoices choices_among(const Signals& leaves, const std::vector<Hint>& hints, Usual usual);
  /// The inner latches at their first position, and after a step.
  Signals first_values(Formula start, const std::vector<Hint>& hints, Usual usual);
  Signals next_values(const WitnessChoices& choices);
  WitnessChoices step_choices(const std::vector<Hint>& hints, Usual usual);
  /// The signals with these values for the inner latches.
  Signals with_inner(const Signals& values, const Signals& signals);
  /// Moves the link on, and gives the condition under which that fails. `then` has the inner latches after the step.
  Signal advance(Link& link, Signal steps, Signal born, const Signals& then);

  std::unique_ptr<Query> query_;
  Signals inner_latches_;
  std::vector<Link> links_;
};

}  // namespace hs
