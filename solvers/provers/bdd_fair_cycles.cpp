// Symbolic model checking on BDDs: the reachable states, and among them the greatest set from which every fairness
// condition can be met again (Emerson and Lei, 1986). A lasso is read off as by Clarke, Grumberg, McMillan and Zhao
// (1995).

#include "provers/bdd_fair_cycles.hpp"

#include <algorithm>
#include <functional>

#include "base/sorted.hpp"
#include "bdd/symbolic_system.hpp"
#include "provers/subject.hpp"

namespace hs {
namespace {

constexpr std::size_t kMostRounds = 8;
/// For the check of a proof whose certificate the caller can do without.
constexpr double kCheckSeconds = 0.01;

/// `fair` are the states that start a fair path, and only the first `latches` are the caller's.
Trace lasso_within(SymbolicSystem& symbolic, const bdd& fair, const std::vector<bdd>& conditions, std::size_t latches) {
  std::vector<bdd> path{symbolic.pick(symbolic.initial() & fair)};
  const auto walk_to = [&](const bdd& goal) {
    const std::vector<bdd> layers = symbolic.layers(symbolic.post(path.back()) & fair, fair, goal);
    const bool found = !is_false(layers.back() & goal);
    // With no way back, the farthest state lies nearest to a component that has one.
    append(path, symbolic.path_through(layers, found ? goal : bddtrue));
    return found;
  };
  while (true) {
    const std::size_t loop = path.size() - 1;
    for (const bdd& condition : conditions) {
      const auto meets = [&](const bdd& state) { return !is_false(state & condition); };
      if (std::none_of(path.begin() + static_cast<std::ptrdiff_t>(loop), path.end(), meets)) walk_to(condition);
    }
    if (!walk_to(bdd(path[loop]))) continue;
    Trace trace = symbolic.trace_along(path);
    trace.start.resize(latches);
    trace.loop = static_cast<Position>(loop);
    return trace;
  }
}

/// `layers[j]` are the states in which a path can be once it has met `condition` j times, and it cannot do so again
/// in the last. Each complete round has met it, and so has the open one if it is seen.
Invariant from_layers(const SymbolicSystem& symbolic, const std::vector<bdd>& layers, std::size_t condition,
                      std::size_t latches) {
  using Kind = Invariant::Kind;
  Invariant result;
  Circuit& circuit = result.circuit;
  result.rounds = layers.size() - 1;
  const Signal seen = result.variable(Kind::Seen, condition);
  Signals parts;
  Signal earlier = kFalse;
  for (std::size_t j = 0; j < layers.size(); ++j) {
    const Signal complete = j == 0 ? kTrue : result.variable(Kind::Counted, j - 1);
    const Signal inside =
        symbolic.as_signal(layers[j], latches, circuit, [&](std::size_t i) { return result.variable(Kind::Latch, i); });
    parts.push_back(circuit.implies(circuit.either(complete, circuit.both(earlier, seen)), inside));
    if (j > 0) parts.push_back(circuit.implies(complete, earlier));
    earlier = complete;
  }
  parts.push_back(!circuit.both(earlier, seen));
  result.holds = circuit.all(parts);
  return result;
}

std::optional<Invariant> bound_rounds(SymbolicSystem& symbolic, const System& original, const bdd& reachable,
                                      const std::vector<bdd>& conditions, std::size_t most) {
  std::vector<std::vector<bdd>> layers(conditions.size(), {reachable});
  for (std::size_t rounds = 0; rounds <= most; ++rounds) {
    std::vector<bdd> entered(conditions.size());
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      if (layers[i].size() <= rounds) continue;
      const bool latched = symbolic.system().fairness[i] != original.fairness[i];
      const bdd& last = layers[i].back();
      entered[i] =
          latched ? (rounds == 0 ? last : symbolic.post(last)) & conditions[i] : symbolic.post(last & conditions[i]);
      if (is_false(entered[i])) return from_layers(symbolic, layers[i], i, original.latches.size());
    }
    for (std::size_t i = 0; rounds < most && i < conditions.size(); ++i) {
      if (layers[i].size() <= rounds) continue;
      const bdd next = symbolic.reachable_from(entered[i]);
      if (!same(next, layers[i].back())) layers[i].push_back(next);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Trace> symbolic_fair_lasso(const OrderedSystem& ordered, VariableOrder& order, const Budget& budget,
                                         std::optional<Invariant>& proof, bool thorough) {
  OrderedSystem extended = ordered;
  latch_fairness(extended);
  SymbolicSystem symbolic(extended, {}, budget, 0, &order);
  const std::vector<bdd> conditions = symbolic.functions(extended.system.fairness);
  const bdd reachable = symbolic.reachable();
  proof = bound_rounds(symbolic, ordered.system, reachable, conditions, 0);
  if (proof) return std::nullopt;
  const bdd fair = fair_states(std::bind_front(&SymbolicSystem::pre, &symbolic), conditions, reachable);
  if (!is_false(fair)) return lasso_within(symbolic, fair, conditions, ordered.system.latches.size());
  if (thorough) proof = bound_rounds(symbolic, ordered.system, reachable, conditions, kMostRounds);
  return std::nullopt;
}

std::optional<Emptiness> by_bdd(const Subject& subject, const Budget& budget) {
  const WorkWatch watch;
  VariableOrder order;
  std::optional<Invariant> proof;
  Emptiness result;
  in_time_slices(budget, kFirstTimeSlice, [&] {
    result.lasso = symbolic_fair_lasso(subject.ordered(), order, budget, proof, subject.insists());
  });
  // A large BDD can be far harder for SAT to check than it was to find.
  if (proof) {
    budget.attempt(subject.insists() ? kForever : kCheckSeconds + watch.seconds() / 4,
                   [&](const Budget& slice) { result = subject.proved_by(*proof, slice); });
  }
  return result.lasso || result.certificate || !subject.insists() ? std::optional(result) : std::nullopt;
}

}  // namespace hs
