#include "provers/witnesses.hpp"

#include "methods/portfolio.hpp"
#include "passes/reduction.hpp"
#include "provers/live_states.hpp"
#include "self_composition.hpp"
#include "simulation/random_runs.hpp"

namespace hs {
namespace {

/// True if a random path meets every eventuality, and can then go on.
bool by_random_runs(const OrderedSystem& ordered, const Budget& budget) {
  OrderedSystem reduced = Reduction(ordered, budget).result();
  System& system = reduced.system;
  const Signal target = system.circuit.all(system.fairness);
  const Run path(system, RandomRuns(reduced, target, {}).any(budget));
  for (std::size_t i = 0; i < system.latches.size(); ++i) system.latches[i].reset = static_cast<Reset>(path.end()[i]);
  system.initial.clear();
  return goes_on_with_inputs_held(std::move(system), budget);
}

}  // namespace

std::optional<bool> has_witness(Query query, const Budget& budget) {
  constexpr double kHeadStart = 0.003;
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape) return std::nullopt;
  const auto system = std::make_shared<const OrderedSystem>(self_composition(query, *shape)->finish());
  bool is_found = false;
  budget.attempt(kHeadStart, [&](const Budget& slice) { is_found = by_random_runs(*system, slice); });
  if (is_found) return true;
  return first_answer<bool>(
      {{1, [system](const Budget& own) { return by_random_runs(*system, own) ? std::optional(true) : std::nullopt; }},
       {2, [system](const Budget& own) { return has_fair_trace(*system, own); }}},
      budget);
}

}  // namespace hs
