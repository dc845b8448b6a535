#include "aligned/witness_goal.hpp"

#include <algorithm>
#include <functional>

#include "base/sorted.hpp"
#include "logic/rewrite.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

std::optional<WitnessGoal::Link> link_of(const Query& query, Formula demand) {
  const Formulas& formulas = query.formulas;
  const std::optional<AlignedGoal::Paired> always = as_always(formulas, demand);
  if (!always || (moved_by(always->step) & ~query.outer()) == 0) return std::nullopt;
  WitnessGoal::Link link{always->step, always->formula, std::vector<std::size_t>(always->step.size())};
  while (formulas.is(link.formula, Atom::Kind::Next)) {
    const Atom& next = formulas.atom(link.formula);
    for (const Move& move : next.step) {
      const auto own = std::find(link.step.begin(), link.step.end(), move);
      if (own == link.step.end() || !contains(query.outer(), place_of(move.trace))) return std::nullopt;
      ++link.ahead[own - link.step.begin()];
    }
    link.formula = next.right ^ link.formula.negated();
  }
  return formulas.is_temporal(link.formula) ? std::nullopt : std::optional(link);
}

/// If it is true at every step, the segments of two moves start at the same steps.
Formula start_together(Query& query, const Move& one, const Move& other) {
  Formulas& formulas = query.formulas;
  if (query.models[place_of(one.trace)] == query.models[place_of(other.trace)]) {
    // Equal values need no look ahead, and let the two copies of the model fold into one.
    const Signals twins = Translation(formulas.circuit, formulas.circuit, [&](Formula probe) {
      return formulas.probe(other.trace, formulas.atom(probe).signal);
    })(one.gamma);
    Signals members = twins;
    for (Formula& member : members) member = member.plain();
    sort_unique(members);
    if (members == other.gamma) return bits::equal(formulas.circuit, one.gamma, twins);
  }
  const auto starts = [&](const Move& move) { return move.gamma.empty() ? kTrue : formulas.changes(move); };
  return formulas.circuit.same(starts(one), starts(other));
}

}  // namespace

Signals WitnessGoal::scope() const {
  Signals formulas{start};
  for (const Link& link : links) {
    formulas.push_back(link.formula);
    for (const Move& move : link.step) append(formulas, move.gamma);
  }
  return formulas;
}

std::optional<WitnessGoal> witness_goal(Query& query) {
  if (query.blocks() != 2) return std::nullopt;
  for (std::size_t place = query.outer_size(); place < query.size(); ++place) {
    if (!query.models[place]->system.fairness.empty()) return std::nullopt;
  }
  Circuit& circuit = query.formulas.circuit;
  const auto [assumed, contested] = query.split_goal();
  WitnessGoal goal;
  for (const Formula conjunct : circuit.conjuncts(assumed)) {
    if (is_given(query.formulas, conjunct)) goal.given.push_back(conjunct);
  }
  TraceSet skipping = 0;
  for (const Formula demand : circuit.conjuncts(!contested)) {
    if (!query.formulas.is_temporal(demand)) {
      goal.start = circuit.both(goal.start, demand);
      continue;
    }
    const std::optional<WitnessGoal::Link> link = link_of(query, demand);
    if (!link) return std::nullopt;
    goal.links.push_back(*link);
    for (std::size_t i = 0; i < link->step.size(); ++i) skipping |= link->ahead[i] > 0 ? only(link->step[i].trace) : 0;
  }
  // A trace that has run ahead no longer shows its start.
  if (goal.links.empty() || (query.formulas.traces(goal.start) & skipping) != 0) return std::nullopt;
  return goal;
}

std::optional<Query> with_demands_in_step(Query query) {
  Formulas& formulas = query.formulas;
  const auto [assumed, contested] = query.split_goal();
  Signals demands = formulas.circuit.conjuncts(!contested);
  for (Formula& demand : demands) {
    const std::optional<AlignedGoal::Paired> always = as_always(formulas, demand);
    if (!always || formulas.is_temporal(always->formula)) continue;
    Signals asked{always->formula};
    for (const Move& move : always->step) asked.push_back(start_together(query, always->step[0], move));
    demand = formulas.always(lockstep(moved_by(always->step)), formulas.circuit.all(asked));
  }
  const auto is_in_step = [&](Formula f) {
    const std::optional<Synchronous> shape = synchronise(formulas, f, query.size());
    return shape && !shape->stutters();
  };
  Signals kept = formulas.circuit.conjuncts(assumed);
  std::erase_if(kept, std::not_fn(is_in_step));
  kept.push_back(!formulas.circuit.all(demands));
  query.goal = formulas.circuit.all(kept);
  return query.blocks() == 2 && is_in_step(query.goal) ? std::optional(std::move(query)) : std::nullopt;
}

}  // namespace hs
