#include "aligned/alignment.hpp"

#include <array>
#include <set>

#include "aligned/inductive_subset.hpp"
#include "aligned/random_runs.hpp"
#include "base/sorted.hpp"
#include "logic/evaluator.hpp"
#include "portfolio.hpp"
#include "sat/solver.hpp"
#include "symbolic/deepening.hpp"

namespace hs {
namespace {

/// A narrow lead keeps the product small, and a wide one lets deep buffers through.
constexpr std::array<std::size_t, 2> kLeadBits{4, 8};
constexpr double kSimulationSeconds = 1;
constexpr int kPathsToConfirm = 20;
constexpr double kClosingSeconds = 0.1;
/// With more kinds of slice than this, the bits of the words depend on each other.
constexpr std::size_t kMostKindsOfSlice = 8;

/// Each method gets its own copy.
struct Attempt {
  Query query;
  AlignedGoal goal;
  Emphasis emphasis;
};

/// A lasso that starts with the path, keeps what is given, and starts no further segment of a premise.
std::optional<Trace> quiet_ending(const Attempt& a, std::size_t place, const Trace& path, const Budget& budget) {
  if (path.inputs.empty()) return std::nullopt;
  const Formulas& formulas = a.query.formulas;
  System system = a.query.models[place]->system;
  Circuit& circuit = system.circuit;
  Translation image(formulas.circuit, circuit, [&](Formula probe) { return formulas.atom(probe).signal; });
  Translation after(circuit, circuit,
                    [&](Signal leaf) { return system.is_latch(leaf) ? system.latch(leaf).next : leaf; });
  for (const AlignedGoal::Paired& premise : a.goal.premises) {
    for (const Signal member : image(premise.step[place].gamma))
      system.require_always(circuit.same(member, after(member)));
  }
  for (const Formula given : a.goal.given) {
    const std::optional<Formula> always = formulas.under_always(given);
    if (always && formulas.traces(given) == only(trace_var(place))) system.require_always(image(*always));
  }
  system.watched = formulas.probed(a.query.goal, trace_var(place));
  return close_path(system, path, kClosingSeconds, budget);
}

/// A path of a product counts only if it extends to traces of which the evaluator says that they meet the whole goal.
std::optional<Answer> confirmed(const Attempt& a, const AlignedProduct& product, const Trace& path,
                                const Budget& budget) {
  std::vector<Trace> lassos;
  std::vector<Run> runs;
  for (const Trace& prefix : product.project(path)) {
    const std::size_t place = runs.size();
    const std::optional<Trace> lasso = quiet_ending(a, place, prefix, budget);
    if (!lasso) return std::nullopt;
    const Run& run = runs.emplace_back(a.query.models[place]->system, lassos.emplace_back(*lasso));
    if (run.defect() || !run.repeats(a.query.formulas.probed(a.query.goal, trace_var(place)))) return std::nullopt;
  }
  if (Evaluator(a.query.formulas, runs, 2).truth(a.query.goal) != Truth::True) return std::nullopt;
  return Answer::found(lassos);
}

bool is_guarded(const AlignedProduct& product, const Budget& budget) {
  return !SatSolver(product.ranked().system.circuit).solve({product.unguarded}, budget);
}

std::optional<Answer> settle(const Attempt& a, const AlignedProduct& product, const Budget& budget) {
  if (!is_guarded(product, budget)) return std::nullopt;
  const Emptiness found =
      find_fair_lasso(product.ranked(), a.emphasis == Emphasis::Certificate ? a.emphasis : Emphasis::Proof, budget);
  return found.lasso ? confirmed(a, product, *found.lasso, budget) : Answer::impossible(found.certificate);
}

std::optional<Answer> settle_by_transfers(Attempt& a, const AlignedGoal& goal, const Budget& budget) {
  for (const std::size_t bits : kLeadBits) {
    if (std::optional<Answer> answer =
            settle(a, AlignedProduct(a.query, goal, bits, AlignedProduct::Alone::Silent), budget))
      return answer;
  }
  return std::nullopt;
}

/// Equal for two systems only if they are the same, gate for gate.
std::vector<std::uint32_t> fingerprint(const System& system) {
  std::vector<std::uint32_t> codes;
  const auto add = [&](const Signals& signals) {
    codes.push_back(static_cast<std::uint32_t>(signals.size()));
    for (const Signal s : signals) codes.push_back(s.code());
  };
  for (const Signals* signals : {&system.initial, &system.constraints, &system.fairness}) add(*signals);
  for (std::uint32_t node = 1; node < system.circuit.size(); ++node) {
    const Signal s = Signal::of_node(node);
    if (system.circuit.is_gate(s)) {
      add({system.circuit.left(s), system.circuit.right(s)});
    } else {
      add(system.is_input(s) ? Signals() : Signals{system.latch(s).next});
      if (system.is_latch(s)) codes.push_back(static_cast<std::uint32_t>(system.latch(s).reset));
    }
  }
  return codes;
}

std::optional<Answer> by_random_runs(Attempt a, const Budget& budget) {
  const AlignedProduct product(a.query, a.goal, kLeadBits.back());
  RandomRuns runs(product);
  std::optional<Answer> answer;
  budget.attempt(kSimulationSeconds, [&](const Budget& slice) {
    for (int tried = 0; !answer && tried < kPathsToConfirm; ++tried)
      answer = confirmed(a, product, runs.next(slice), budget);
  });
  return answer;
}

std::optional<Answer> by_lock_step(Attempt a, const Budget& budget) {
  return settle(a, AlignedProduct(a.query, a.goal), budget);
}

/// Where words are only moved about, every bit has the same small product, and one proof serves them all.
std::optional<Answer> by_slices(Attempt a, const Budget& budget) {
  std::set<std::vector<std::uint32_t>> seen;
  std::vector<AlignedGoal> kinds;
  for (const AlignedGoal& slice : slices_of(a.query, a.goal)) {
    budget.check();
    const AlignedProduct product(a.query, slice, kLeadBits.front());
    if (!is_guarded(product, budget)) return std::nullopt;
    if (seen.insert(fingerprint(product.ranked().system)).second) kinds.push_back(slice);
    if (kinds.size() > kMostKindsOfSlice) return settle_by_transfers(a, a.goal, budget);
  }
  // The certificate of one slice would not speak for the others.
  if (kinds.size() > 1 && a.emphasis == Emphasis::Certificate) return settle_by_transfers(a, a.goal, budget);
  std::optional<Answer> answer;
  for (const AlignedGoal& slice : kinds) {
    answer = settle_by_transfers(a, slice, budget);
    if (!answer || answer->outcome == Answer::Outcome::Found) return answer;
  }
  return kinds.size() == 1 ? answer : Answer::impossible();
}

/// Two copies of a design that only stalls go through the same states, however much they compute.
std::optional<Answer> by_same_states(Attempt a, const Budget& budget) {
  for (const auto alone : {AlignedProduct::Alone::Idle, AlignedProduct::Alone::Silent}) {
    const AlignedProduct product(a.query, a.goal, kLeadBits.front(), alone);
    if (!is_guarded(product, budget)) return std::nullopt;
    const System& system = product.ranked().system;
    const Signals kept = inductive_subset(system, product.sameness, budget);
    if (kept.empty()) continue;
    Invariant invariant;
    invariant.holds = invariant.circuit.all(Translation(system.circuit, invariant.circuit, [&](Signal latch) {
      return invariant.variable(Invariant::Kind::Latch, system.index(latch));
    })(kept));
    return Answer::impossible(std::make_shared<Certificate>(system, invariant, budget));
  }
  return std::nullopt;
}

struct Way {
  std::optional<Answer> (*run)(Attempt, const Budget&);
  double share;
};

constexpr std::array kWays{Way{by_random_runs, 1}, Way{by_lock_step, 0.5}, Way{by_slices, 3}, Way{by_same_states, 1}};

}  // namespace

std::optional<Answer> answer_by_alignment(Query query, Emphasis emphasis, const Budget& budget) {
  const std::optional<AlignedGoal> goal = aligned_goal(query);
  if (!goal) return std::nullopt;
  const auto attempt = std::make_shared<const Attempt>(Attempt{std::move(query), *goal, emphasis});
  std::vector<Method<Answer>> methods;
  for (const Way& way : kWays)
    methods.push_back({way.share, [attempt, way](const Budget& own) { return way.run(*attempt, own); }});
  try {
    return first_answer(methods, budget);
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

}  // namespace hs
