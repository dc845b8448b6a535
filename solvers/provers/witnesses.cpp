#include "provers/witnesses.hpp"

#include "methods/portfolio.hpp"
#include "passes/reduction.hpp"
#include "provers/bmc.hpp"
#include "provers/live_states.hpp"
#include "self_composition.hpp"
#include "simulation/random_runs.hpp"

namespace hs {
namespace {

/// True if a random path meets every eventuality, and can then go on.
bool by_random_runs(OrderedSystem reduced, const Budget& budget) {
  const Signal target = reduced.system.circuit.all(reduced.system.fairness);
  const Trace path = RandomRuns(reduced, target, {}).any(budget);
  return goes_on_with_inputs_held(after_path(std::move(reduced.system), path), budget);
}

}  // namespace

std::optional<bool> has_witness(Query query, const Budget& budget) {
  constexpr double kHeadStart = 0.003;
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape) return std::nullopt;
  const auto system = std::make_shared<const OrderedSystem>(self_composition(query, *shape)->finish());
  const auto reduced = std::make_shared<const OrderedSystem>(Reduction(*system, budget).result());
  bool is_found = false;
  budget.attempt(kHeadStart, [&](const Budget& slice) { is_found = by_random_runs(*reduced, slice); });
  if (is_found) return true;
  return first_answer<bool>(
      {{1, [reduced](const Budget& own) { return by_random_runs(*reduced, own) ? std::optional(true) : std::nullopt; }},
       {2, [system](const Budget& own) { return has_fair_trace(*system, own); }}},
      budget);
}

}  // namespace hs
