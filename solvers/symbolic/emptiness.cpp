#include "symbolic/emptiness.hpp"

#include "base/sorted.hpp"
#include "reduction.hpp"
#include "symbolic/pdr.hpp"
#include "symbolic/simulation.hpp"
#include "symbolic/symbolic_system.hpp"

namespace hs {
namespace {

constexpr Position kSimulatedSteps = 128;
constexpr double kFirstSlice = 0.01;
constexpr int kPathsToClose = 4;
constexpr double kClosingSeconds = 0.02;

/// A path that has met fairness is likely to be near a fair cycle, however deep it lies.
std::optional<Trace> close(const System& system, const Trace& path, double seconds, const Budget& budget);

/// Lassos of growing length. It can be interrupted and resumed.
class DeepeningSearch {
public:
  /// With `by_paths`, it first asks only for a path that meets fairness, which is far easier than closing a loop.
  DeepeningSearch(const System& system, bool by_paths)
      : unrolling_(system, circuit_, system.influence({})),
        solver_(circuit_),
        met_(system.fairness.size()),
        paths_left_(by_paths && !met_.empty() ? kPathsToClose : 0) {
    solver_.require(unrolling_.starts());
  }

  /// Nothing if no path is long enough to go on.
  std::optional<Trace> run(const Budget& budget) {
    const System& system = unrolling_.system();
    for (;; length_ += length_ / (paths_left_ > 0 ? 4 : 2) + 1) {
      for (; stepped_ < length_; ++stepped_) {
        budget.check();
        solver_.require(unrolling_.steps(stepped_));
        for (std::size_t i = 0; i < met_.size(); ++i)
          met_[i] = circuit_.either(met_[i], unrolling_.at(stepped_, system.fairness[i]));
      }
      if ((!system.constraints.empty() || length_ == 1) && !solver_.solve({}, budget)) return std::nullopt;
      if (paths_left_ > 0) {
        if (!solver_.solve(met_, budget)) continue;
        --paths_left_;
        const Trace path = unrolling_.read(solver_.valuation(), Clock::fixed(length_, {}));
        if (std::optional<Trace> lasso = close(system, path, kClosingSeconds, budget)) return lasso;
      }
      const Clock clock = loop_.clock(circuit_, length_);
      if (solver_.solve({unrolling_.is_lasso(clock)}, budget)) return unrolling_.read(solver_.valuation(), clock);
    }
  }

  /// True once the unrolling is too large to be worth growing.
  [[nodiscard]] bool is_exhausted() const {
    return circuit_.size() > 1'500'000 || std::size_t{length_} * unrolling_.system().circuit.size() > 20'000'000;
  }

private:
  Circuit circuit_;
  Unrolling unrolling_;
  LoopPoint loop_;
  SatSolver solver_;
  Signals met_;
  int paths_left_;
  Position length_ = 1;
  Position stepped_ = 0;
};

std::optional<Trace> close(const System& system, const Trace& path, double seconds, const Budget& budget) {
  System onwards = system;
  onwards.initial.clear();
  const std::vector<bool> end = Run(system, path).end();
  for (std::size_t i = 0; i < end.size(); ++i) onwards.latches[i].reset = static_cast<Reset>(end[i]);
  std::optional<Trace> rest = simulate_to_lasso(onwards, kSimulatedSteps, path.inputs.back());
  if (!rest) budget.attempt(seconds, [&](const Budget& slice) { rest = DeepeningSearch(onwards, false).run(slice); });
  return rest ? std::optional(concatenate(path, *rest)) : std::nullopt;
}

/// Claessen and Sörensson's k-liveness: with no fair lasso, fairness can be met only so many times.
class KLiveness {
public:
  explicit KLiveness(const System& system) : original_(system), system_(system), pdr_(system_) {
    Circuit& circuit = system_.circuit;
    if (system_.fairness.size() <= 1) {
      target_ = circuit.all(system_.fairness);
      return;
    }
    Signals seen;
    Signals met;
    for (const Signal condition : system_.fairness) {
      seen.push_back(system_.add_latch(Reset::Zero));
      met.push_back(circuit.either(seen.back(), condition));
    }
    target_ = circuit.all(met);
    for (std::size_t i = 0; i < seen.size(); ++i) system_.latch(seen[i]).next = circuit.both(met[i], !target_);
  }

  std::optional<Trace> run(const Budget& budget) {
    while (std::optional<Trace> path = pdr_.reach(target_, budget)) {
      const Signal met_before = system_.add_latch(Reset::Zero);
      system_.latch(met_before).next = system_.circuit.either(met_before, target_);
      target_ = system_.circuit.both(met_before, target_);
      path->start.resize(original_.latches.size());
      if (std::optional<Trace> lasso = close(original_, *path, clock_.seconds() / 50, budget)) return lasso;
    }
    return std::nullopt;
  }

private:
  const System& original_;
  System system_;
  Pdr pdr_;
  Signal target_;
  Stopwatch clock_;
};

std::optional<Trace> take_turns(const RankedSystem& ranked, const Budget& budget, Emphasis emphasis) {
  const System& system = ranked.system;
  std::optional<Trace> result = simulate_to_lasso(system, kSimulatedSteps);
  if (result) return result;
  DeepeningSearch deepening(system, emphasis == Emphasis::Proof);
  std::optional<KLiveness> liveness;
  VariableOrder order;
  bool diagrams_fit = true;
  for (double seconds = kFirstSlice;; seconds *= 3) {
    const double search_share = emphasis == Emphasis::Lasso || seconds == kFirstSlice ? 3
                                : emphasis == Emphasis::Proof                         ? 0.15
                                                                                      : 0.5;
    if (!deepening.is_exhausted() &&
        budget.attempt(seconds * search_share, [&](const Budget& slice) { result = deepening.run(slice); })) {
      return result;
    }
    if (!liveness) liveness.emplace(system);
    if (budget.attempt(seconds * (emphasis == Emphasis::Proof ? 2 : 0.5),
                       [&](const Budget& slice) { result = liveness->run(slice); }))
      return result;
    try {
      if (diagrams_fit &&
          budget.attempt(seconds, [&](const Budget& slice) { result = symbolic_fair_lasso(ranked, order, slice); }))
        return result;
    } catch (const TooLarge&) {
      diagrams_fit = false;
    }
  }
}

}  // namespace

Trace concatenate(Trace prefix, const Trace& rest) {
  prefix.loop = prefix.length() + *rest.loop;
  append(prefix.inputs, rest.inputs);
  return prefix;
}

std::optional<Trace> find_fair_lasso(const RankedSystem& ranked, const Budget& budget, Emphasis emphasis) {
  const Reduction reduction(ranked, budget);
  const std::optional<Trace> lasso = take_turns(reduction.result(), budget, emphasis);
  if (!lasso) return std::nullopt;
  // Latches that the reduction showed to be idle need not have repeated yet.
  const Run run = Run(ranked.system, reduction.lift(*lasso)).closed(lasso->length() + kSimulatedSteps);
  if (!run.defect() && run.repeats(ranked.system.watched)) return run.trace();
  RankedSystem whole = ranked;
  for (const Latch& latch : ranked.system.latches) whole.system.watched.push_back(latch.current);
  return take_turns(whole, budget, Emphasis::Lasso);
}

std::optional<std::vector<Trace>> find_traces(Composition& composition, std::size_t from, std::size_t to,
                                              const Budget& budget, Emphasis emphasis) {
  const RankedSystem& ranked = composition.finish();
  const std::optional<Trace> lasso = find_fair_lasso(ranked, budget, emphasis);
  if (!lasso) return std::nullopt;
  const Run run(ranked.system, *lasso);
  std::vector<Trace> traces;
  for (std::size_t place = from; place < to; ++place) traces.push_back(composition.project(run, trace_var(place)));
  return traces;
}

}  // namespace hs
