#include "symbolic/emptiness.hpp"

#include <cmath>

#include "base/sorted.hpp"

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

}  // namespace

class FairLassoSearch::Turns {
public:
  Turns(const RankedSystem& ranked, Emphasis emphasis)
      : ranked_(ranked), emphasis_(emphasis), deepening_(ranked.system, emphasis == Emphasis::Proof) {}

  std::optional<Trace> run(const Budget& budget) {
    std::optional<Trace> result = turn_ == 0 ? simulate_to_lasso(ranked_.system, kSimulatedSteps) : std::nullopt;
    for (bool over = result.has_value(); !over; ++turn_) {
      try {
        over = take_turn(budget, result);
      } catch (const TooLarge&) {
        if (turn_ % 3 != 2) throw;
        diagrams_fit_ = false;
      }
    }
    return result;
  }

private:
  /// True if it settles the question.
  bool take_turn(const Budget& budget, std::optional<Trace>& result) {
    const int round = turn_ / 3;
    const double seconds = kFirstSlice * std::pow(3, round);
    const bool for_proof = emphasis_ == Emphasis::Proof;
    if (turn_ % 3 == 0) {
      const double share = emphasis_ == Emphasis::Lasso || round == 0 ? 3 : for_proof ? 0.15 : 0.5;
      return !deepening_.is_exhausted() &&
             budget.attempt(seconds * share, [&](const Budget& slice) { result = deepening_.run(slice); });
    }
    if (turn_ % 3 == 1) {
      if (!liveness_) liveness_.emplace(ranked_.system);
      return budget.attempt(seconds * (for_proof ? 1.5 : 0.5),
                            [&](const Budget& slice) { result = liveness_->run(slice); });
    }
    return diagrams_fit_ &&
           budget.attempt(seconds, [&](const Budget& slice) { result = symbolic_fair_lasso(ranked_, order_, slice); });
  }

  const RankedSystem& ranked_;
  Emphasis emphasis_;
  DeepeningSearch deepening_;
  std::optional<KLiveness> liveness_;
  VariableOrder order_;
  bool diagrams_fit_ = true;
  int turn_ = 0;
};

Trace concatenate(Trace prefix, const Trace& rest) {
  prefix.loop = prefix.length() + *rest.loop;
  append(prefix.inputs, rest.inputs);
  return prefix;
}

FairLassoSearch::FairLassoSearch(const RankedSystem& ranked, Emphasis emphasis, const Budget& budget)
    : ranked_(ranked), reduction_(ranked, budget), turns_(std::make_unique<Turns>(reduction_.result(), emphasis)) {}

FairLassoSearch::~FairLassoSearch() = default;

std::optional<Run> FairLassoSearch::run(const Budget& budget) {
  const std::optional<Trace> lasso = turns_->run(budget);
  if (!lasso) return std::nullopt;
  // Latches that the reduction showed to be idle need not have repeated yet.
  Run run = Run(ranked_.system, reduction_.lift(*lasso)).closed(lasso->length() + kSimulatedSteps);
  if (!run.defect() && run.repeats(ranked_.system.watched)) return run;
  RankedSystem whole = ranked_;
  for (const Latch& latch : whole.system.latches) whole.system.watched.push_back(latch.current);
  const std::optional<Trace> closed = Turns(whole, Emphasis::Lasso).run(budget);
  if (!closed) throw InternalError("a reduced system has a fair lasso that the original lacks");
  return Run(ranked_.system, *closed);
}

std::optional<std::vector<Trace>> traces_of(const Composition& composition, const std::optional<Run>& lasso,
                                            std::size_t from, std::size_t to) {
  if (!lasso) return std::nullopt;
  std::vector<Trace> traces;
  for (std::size_t place = from; place < to; ++place) traces.push_back(composition.project(*lasso, trace_var(place)));
  return traces;
}

std::optional<std::vector<Trace>> find_traces(Composition& composition, std::size_t from, std::size_t to,
                                              const Budget& budget, Emphasis emphasis) {
  return traces_of(composition, FairLassoSearch(composition.finish(), emphasis, budget).run(budget), from, to);
}

std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget) {
  Formulas formulas;
  Signals probes;
  for (const Signal signal : observed) probes.push_back(formulas.probe(trace_var(0), signal));
  Composition alone(formulas, probes, 1);
  alone.add_model(trace_var(0), model);
  const auto traces = find_traces(alone, 0, 1, budget, Emphasis::Lasso);
  return traces ? std::optional(traces->front()) : std::nullopt;
}

}  // namespace hs
