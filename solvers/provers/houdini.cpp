// Houdini (Flanagan and Leino, 2001): drop the candidates that fail at the start or after a step from the others, until
// none does. What is left is their largest inductive subset.

#include "base/sorted.hpp"
#include "provers/subject.hpp"
#include "sat/solver.hpp"

namespace hs {
namespace {

/// Each latch keeps its first value, or equals the same bit of the other trace.
Signals guessed_candidates(System& system, const Signals& twins) {
  Signals candidates{kTrue};
  for (std::size_t i = 0; i < twins.size(); ++i) {
    const Latch& latch = system.latches[i];
    if (latch.reset != Reset::Free) candidates.push_back(latch.current ^ (latch.reset == Reset::Zero));
    if (latch.current < twins[i]) candidates.push_back(system.circuit.same(latch.current, twins[i]));
  }
  return candidates;
}

/// It gives up, with none, once the first candidate is lost.
Signals inductive_subset(System& system, Signals candidates, const Budget& budget) {
  Circuit& circuit = system.circuit;
  Translation after(circuit, circuit, [&](Signal latch) { return system.latch(latch).next; });
  const Signal needed = candidates.at(0);
  for (const bool at_start : {true, false}) {
    SatSolver solver(circuit, SatSolver::Workload::ManyEasyQueries);
    for (const Signal condition : at_start ? system.start_conditions() : system.constraints) solver.require(condition);
    const auto claim = [&](Signal candidate) { return at_start ? candidate : after(candidate); };
    for (const Signal candidate : candidates) solver.load(claim(candidate));
    for (std::size_t next = 0; next < candidates.size();) {
      if (!solver.solve(at_start ? Signals() : candidates, budget, {!claim(candidates[next++])})) continue;
      std::erase_if(candidates, [&](Signal candidate) { return !solver.value(claim(candidate)); });
      if (candidates.empty() || candidates[0] != needed) return {};
      next = 0;
    }
  }
  return candidates;
}

/// The index of a fairness condition that no step from the invariant meets.
std::optional<std::size_t> unmet_within(const System& system, const Signals& invariant, const Budget& budget) {
  SatSolver solver(system.circuit);
  for (std::size_t i = system.fairness.size(); i-- > 0;) {
    if (std::find(invariant.begin(), invariant.end(), !system.fairness[i]) != invariant.end()) return i;
    Signals step = invariant;
    append(step, system.constraints);
    step.push_back(system.fairness[i]);
    if (!solver.solve(step, budget)) return i;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Emptiness> by_houdini(const Subject& subject, const Budget& budget) {
  System system = subject.system();
  const Signals& given = subject.hints().candidates;
  const Signals kept =
      inductive_subset(system, given.empty() ? guessed_candidates(system, subject.twins()) : given, budget);
  const std::optional<std::size_t> unmet = kept.empty() ? std::nullopt : unmet_within(system, kept, budget);
  if (!unmet) return std::nullopt;
  Invariant invariant;
  Signals parts = Translation(system.circuit, invariant.circuit, [&](Signal latch) {
    return invariant.variable(Invariant::Kind::Latch, system.index(latch));
  })(kept);
  parts.push_back(!invariant.variable(Invariant::Kind::Seen, *unmet));
  invariant.holds = invariant.circuit.all(parts);
  return subject.proved_by(invariant, budget);
}

}  // namespace hs
