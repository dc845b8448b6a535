#include "provers/emptiness.hpp"

#include <array>

#include "bdd/bdd_session.hpp"
#include "methods/portfolio.hpp"
#include "provers/bdd_fair_cycles.hpp"
#include "provers/bmc.hpp"
#include "provers/explicit_states.hpp"
#include "provers/k_liveness.hpp"
#include "simulation/held_inputs.hpp"
#include "simulation/random_runs.hpp"

namespace hs {
namespace {

/// For work towards a certificate that the answer does not need.
constexpr double kSpareSeconds = 0.01;

/// An invariant of the reduced system as one of the original, which also says what was merged.
Invariant lifted(const Invariant& reduced, const Reduction& reduction, const System& original) {
  using Kind = Invariant::Kind;
  Invariant result;
  result.rounds = reduced.rounds;
  Signals parts;
  for (std::size_t i = 0; i < original.latches.size(); ++i) {
    const Signal leader = reduction.representative(original.latches[i].current);
    if (leader == original.latches[i].current) continue;
    const Signal value =
        leader.is_constant() ? leader : result.variable(Kind::Latch, original.index(leader)) ^ leader.negated();
    parts.push_back(result.circuit.same(result.variable(Kind::Latch, i), value));
  }
  parts.push_back(Translation(reduced.circuit, result.circuit, [&](Signal leaf) {
    const auto [kind, index] = reduced.meaning(leaf);
    return result.variable(kind, kind == Kind::Latch ? reduction.origin(index) : index);
  })(reduced.holds));
  result.holds = result.circuit.all(parts);
  return result;
}

/// A system and its reduction, on which the methods work.
struct Subject {
  Subject(OrderedSystem system, Emphasis wanted, const Budget& budget)
      : original(std::move(system)),
        started(original),
        has_fixed_starts(fix_unread_starts(started.system)),
        reduction(started, budget),
        emphasis(wanted) {}

  [[nodiscard]] const OrderedSystem& reduced() const { return reduction.result(); }
  [[nodiscard]] bool insists() const { return emphasis == Emphasis::Certificate; }
  [[nodiscard]] Emptiness proved_by(const Invariant& proof, const Budget& budget) const {
    Invariant invariant = lifted(proof, reduction, original.system);
    invariant.leaves_out_starts = has_fixed_starts;
    return {{}, std::make_shared<Certificate>(original.system, invariant, budget)};
  }

  OrderedSystem original;
  OrderedSystem started;
  bool has_fixed_starts;
  Reduction reduction;
  Emphasis emphasis;
};

/// By latch: the same bit of the other trace, where there is just one, and otherwise the latch itself.
Signals twins_in(const OrderedSystem& ordered) {
  const System& system = ordered.system;
  std::map<OrderKey, Signals> copies;
  Signals twins;
  for (const Latch& latch : system.latches) {
    const OrderKey name = ordered.keys[system.circuit.ordinal(latch.current)].of_any_trace();
    copies[name].push_back(twins.emplace_back(latch.current));
  }
  for (const auto& [name, latches] : copies) {
    if (latches.size() == 2) std::swap(twins[system.index(latches[0])], twins[system.index(latches[1])]);
  }
  return twins;
}

std::optional<Emptiness> by_invariant(const Subject& subject, const Budget& budget) {
  KLiveness liveness(subject.reduced().system, twins_in(subject.reduced()));
  std::optional<Trace> lasso = liveness.run(budget);
  return lasso ? Emptiness{std::move(lasso)} : subject.proved_by(liveness.invariant(), budget);
}

std::optional<Emptiness> by_bmc(const Subject& subject, const Budget& budget) {
  std::optional<Emptiness> result{
      {LassoBmc(subject.reduced().system, subject.emphasis == Emphasis::Proof).run(budget)}};
  if (result->lasso) return result;
  if (subject.insists()) return std::nullopt;
  // If no path is long enough, an invariant that says so is usually at hand.
  budget.attempt(kSpareSeconds, [&](const Budget& slice) { result = by_invariant(subject, slice); });
  return result;
}

std::optional<Emptiness> by_bdd(const Subject& subject, const Budget& budget) {
  const WorkWatch watch;
  VariableOrder order;
  std::optional<Invariant> proof;
  Emptiness result;
  in_time_slices(budget, kFirstTimeSlice, [&] {
    result.lasso = symbolic_fair_lasso(subject.reduced(), order, budget, proof, subject.insists());
  });
  // A large BDD can be far harder for SAT to check than it was to find.
  if (proof) {
    budget.attempt(subject.insists() ? kForever : kSpareSeconds + watch.seconds() / 4,
                   [&](const Budget& slice) { result = subject.proved_by(*proof, slice); });
  }
  return result.lasso || result.certificate || !subject.insists() ? std::optional(result) : std::nullopt;
}

/// Reaches depths that no unrolling does, where the way there is wide.
std::optional<Emptiness> by_random_runs(const Subject& subject, const Budget& budget) {
  constexpr int kPathsToClose = 8;
  constexpr double kClosingSeconds = 0.05;
  constexpr double kPatience = 2;
  OrderedSystem ordered = subject.reduced();
  if (ordered.system.fairness.empty()) return std::nullopt;
  RandomRuns runs(ordered, ordered.system.circuit.all(ordered.system.fairness), {});
  std::optional<Trace> lasso;
  budget.attempt(kPatience, [&](const Budget& slice) {
    for (int tried = 0; !lasso && tried < kPathsToClose; ++tried)
      lasso = close_path(ordered.system, runs.next(slice), kClosingSeconds, slice);
  });
  return lasso ? std::optional(Emptiness{lasso}) : std::nullopt;
}

std::optional<Emptiness> by_explicit_states(const Subject& subject, const Budget& budget) {
  constexpr double kWaitForCertificate = 0.1;
  if (!explicit_graph_is_empty(subject.reduced().system, budget)) return std::nullopt;
  // This proof cannot be checked, so one that can is worth a short wait.
  std::optional<Emptiness> result{Emptiness()};
  budget.attempt(kWaitForCertificate, [&](const Budget& slice) { result = by_invariant(subject, slice); });
  if (result->lasso) throw InternalError("a listing of states missed a fair lasso");
  return result;
}

struct Way {
  std::optional<Emptiness> (*run)(const Subject&, const Budget&);
  std::array<double, 5> shares;  ///< By emphasis.
};

constexpr std::array kWays{Way{by_bmc, {3, 1, 0.15, 0.1, 1.5}},         //
                           Way{by_invariant, {0.5, 1, 2.5, 2, 0.7}},    //
                           Way{by_bdd, {1, 1, 1, 1, 3}},                //
                           Way{by_random_runs, {0, 0.4, 0.7, 0, 0.1}},  //
                           Way{by_explicit_states, {0, 0.3, 0.35, 0, 0.1}}};

Emptiness search(const std::shared_ptr<const Subject>& subject, const Budget& budget) {
  if (std::optional<Trace> lasso = lasso_with_inputs_held(subject->reduced().system, kSimulatedSteps)) return {lasso};
  std::vector<Method<Emptiness>> methods;
  for (const Way& way : kWays) {
    methods.push_back({way.shares[static_cast<std::size_t>(subject->emphasis)],
                       [subject, way](const Budget& own) { return way.run(*subject, own); }});
  }
  return first_answer(methods, budget);
}

}  // namespace

Emptiness find_fair_lasso(const OrderedSystem& ordered, Emphasis emphasis, const Budget& budget) {
  const auto subject = std::make_shared<const Subject>(ordered, emphasis, budget);
  Emptiness result = search(subject, budget);
  if (!result.lasso) return result;
  // Latches that the reduction showed to be idle need not have repeated yet.
  const Run run =
      Run(ordered.system, subject->reduction.lift(*result.lasso)).closed(result.lasso->length() + kSimulatedSteps);
  if (!run.defect() && run.repeats(ordered.system.watched)) return {run.trace()};

  OrderedSystem whole = ordered;
  for (const Latch& latch : whole.system.latches) whole.system.watched.push_back(latch.current);
  const auto watched = std::make_shared<const Subject>(std::move(whole), Emphasis::Lasso, budget);
  result = search(watched, budget);
  if (!result.lasso) throw InternalError("a reduced system has a fair lasso that the original lacks");
  return {watched->reduction.lift(*result.lasso)};
}

FoundTraces find_traces(Composition& composition, std::size_t from, std::size_t to, const Budget& budget,
                        Emphasis emphasis) {
  const OrderedSystem& ordered = composition.finish();
  const Emptiness found = find_fair_lasso(ordered, emphasis, budget);
  if (!found.lasso) return {{}, found.certificate};
  const Run lasso(ordered.system, *found.lasso);
  std::vector<Trace> traces;
  for (std::size_t place = from; place < to; ++place) traces.push_back(composition.project(lasso, trace_var(place)));
  return {traces, {}};
}

std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget) {
  Formulas formulas;
  Signals probes;
  for (const Signal signal : observed) probes.push_back(formulas.probe(trace_var(0), signal));
  Composition alone(formulas, probes, 1);
  alone.add_model(trace_var(0), model);
  const auto traces = find_traces(alone, 0, 1, budget, Emphasis::Lasso).traces;
  return traces ? std::optional(traces->front()) : std::nullopt;
}

}  // namespace hs
