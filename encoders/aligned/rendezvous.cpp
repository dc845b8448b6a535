// Why nothing is missed: with the right guesses every trace that moves comes to another start. The operators connect
// all the traces, so if one stays put for ever, so do all in the end, and the product fails.

#include "aligned/rendezvous.hpp"

#include <map>

#include "base/budget.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

/// A stutter set with no more members than this is made of conditions, and not of the bits of a word.
constexpr std::size_t kMostConditions = 4;

/// The traces that premises connect with those of the failure.
TraceSet connected(const AlignedGoal& goal) {
  TraceSet traces = moved_by(goal.failure.step);
  for (std::size_t round = 0; round < goal.premises.size(); ++round) {
    for (const AlignedGoal::Paired& premise : goal.premises) {
      if ((moved_by(premise.step) & traces) != 0) traces |= moved_by(premise.step);
    }
  }
  return traces;
}

}  // namespace

Meetings::Attendance Meetings::attend(const Move& move, const Recurring& recurring) {
  const bool may_be_last = !move.gamma.empty() && !recurring.contains(move);
  return {move, add_control(Reset::One), may_be_last ? add_control(Reset::Free) : kFalse};
}

void Meetings::follow(const Attendance& attendance, Signal steps, Signal met) {
  const auto& [move, waits, in_last] = attendance;
  const Signal changed = move.gamma.empty() ? steps : circuit_.both(steps, changes(move));
  const Signal starts = circuit_.either(changed, circuit_.both(steps, in_last));
  set_next(waits, circuit_.both(!failed_, circuit_.either(starts, circuit_.both(waits, !met))));
  if (in_last == kFalse) return;
  set_next(in_last, circuit_.either(in_last, circuit_.both(changed, add_choice())));
  system_.require_always(circuit_.implies(in_last, !changed));
}

Rendezvous::Rendezvous(Query& query, const AlignedGoal& goal, const Recurring& recurring, Pace pace)
    : Meetings(query, connected(goal), goal.given, goal.scope()) {
  // Any prelude that never ends meets the goal, so none may be left out.
  if (goal.has_preludes() && traces_ != first_traces(query.size())) throw TooLarge("the runs are not all connected");
  std::set<Step> steps{goal.failure.step};
  for (const AlignedGoal::Paired& premise : goal.premises) {
    if ((moved_by(premise.step) & traces_) != 0) steps.insert(premise.step);
  }
  Signals steering;
  for (const Step& step : steps) append(steering, changes(step));
  for (std::size_t place = 0; place < query.size(); ++place) {
    if (contains(traces_, place)) steering.push_back(value(goal.preludes[place]));
  }
  steer(steering);
  const Signals alone = in_preludes(goal.preludes);
  const Signal together = !circuit_.any(alone);

  std::map<Step, Signal> meets;
  std::vector<std::pair<Attendance, Signal>> attendances;
  Signals moves(query.size());
  for (std::size_t place = 0; place < query.size(); ++place)
    moves[place] = contains(traces_, place) ? together : kFalse;
  for (const Step& step : steps) {
    const std::size_t first = attendances.size();
    Signal& met = meets[step] = circuit_.both(together, !failed_);
    for (const Move& move : step)
      met = circuit_.both(met, attendances.emplace_back(attend(move, recurring), kFalse).first.waits);
    for (std::size_t i = first; i < attendances.size(); ++i) {
      attendances[i].second = met;
      Signal& free = moves[place_of(attendances[i].first.move.trace)];
      free = circuit_.both(free, circuit_.either(met, !attendances[i].first.waits));
    }
  }
  for (const auto& [step, formula] : goal.premises) {
    if (meets.contains(step)) system_.require_always(circuit_.implies(meets[step], value(formula)));
  }
  // A meeting may leave each of its traces waiting for another, which the next step then brings.
  Signals progress = moves;
  for (const auto& [step, met] : meets) progress.push_back(met);
  const Signal fails = circuit_.either(circuit_.both(meets[goal.failure.step], value(goal.failure.formula)),
                                       circuit_.both(together, !circuit_.any(progress)));

  const std::size_t fast = pace[0] > 1 ? 0 : 1;
  keep_pace(moves[place_of(goal.failure.step[fast].trace)], moves[place_of(goal.failure.step[1 - fast].trace)],
            pace[fast]);
  for (Signal& move : moves) move = circuit_.either(move, failed_);
  for (const auto& [attendance, met] : attendances) follow(attendance, moves[place_of(attendance.move.trace)], met);
  for (std::size_t place = 0; place < query.size(); ++place) moves[place] = circuit_.either(moves[place], alone[place]);
  finish(moves, fails);
  latch_conditions(steps);
}

void Rendezvous::keep_pace(Signal fast, Signal& slow, std::size_t period) {
  if (period == 1) return;
  const Signals phase = add_counter(bits::width_for(period));
  const Signal is_due = bits::equal(circuit_, phase, static_cast<std::int64_t>(period - 1));
  const Signal is_held = circuit_.all({fast, slow, !is_due});
  slow = circuit_.both(slow, !is_held);
  const Signals zero(phase.size(), kFalse);
  set_next(phase, bits::choose(circuit_, is_held, bits::add(circuit_, phase, zero, kTrue), zero));
}

// A condition such as `left = 0` gets a latch that always equals it, so that a proof by cases can tell its values
// apart.
void Rendezvous::latch_conditions(const std::set<Step>& steps) {
  Signals conditions;
  for (const Step& step : steps) {
    for (const Move& move : step) {
      for (std::size_t i = 0; move.gamma.size() <= kMostConditions && i < move.gamma.size(); ++i)
        conditions.push_back(value(move.gamma[i]).plain());
    }
  }
  sort_unique(conditions);
  Translation scheduled(circuit_, circuit_, [this](Signal latch) { return system_.latch(latch).next; });
  for (const Signal condition : conditions) {
    if (!circuit_.is_gate(condition)) continue;
    const Signal latch = add_control(Reset::Free);
    set_next(latch, scheduled(condition));
    system_.initial.push_back(circuit_.same(latch, condition));
    system_.require_always(circuit_.same(latch, condition));
  }
}

LastSegment::LastSegment(Query& query, const Move& move, const Signals& given)
    : ScheduledTraces(query, only(move.trace), given, move.gamma) {
  system_.require_always(circuit_.implies(failed_, !changes(move)));
  finish(Signals(query.size(), kTrue), add_choice());
}

}  // namespace hs
