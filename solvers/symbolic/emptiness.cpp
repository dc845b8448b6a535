#include "symbolic/emptiness.hpp"

#include <cmath>

#include "symbolic/deepening.hpp"
#include "symbolic/fair_cycles.hpp"
#include "symbolic/k_liveness.hpp"
#include "symbolic/simulation.hpp"

namespace hs {
namespace {

constexpr double kFirstSlice = 0.01;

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

}  // namespace

class FairLassoSearch::Turns {
public:
  using Check = std::function<void(const Invariant&, const Budget&)>;

  Turns(const RankedSystem& ranked, Emphasis emphasis, Check check)
      : ranked_(ranked),
        emphasis_(emphasis),
        check_(std::move(check)),
        deepening_(ranked.system, emphasis == Emphasis::Proof) {}

  std::optional<Trace> run(const Budget& budget) {
    std::optional<Trace> result = turn_ == 0 ? simulate_to_lasso(ranked_.system, kSimulatedSteps) : std::nullopt;
    for (bool over = result || unchecked_; !over; ++turn_) {
      try {
        over = take_turn(budget, result);
      } catch (const TooLarge&) {
        if (turn_ % 3 != 2) throw;
        diagrams_fit_ = false;
      }
    }
    if (unchecked_) check_(*unchecked_, budget);
    return result;
  }

private:
  bool by_invariant(double seconds, const Budget& budget, std::optional<Trace>& result) {
    if (!liveness_) liveness_.emplace(ranked_.system);
    if (!budget.attempt(seconds, [&](const Budget& slice) { result = liveness_->run(slice); })) return false;
    if (!result) unchecked_ = liveness_->invariant();
    return true;
  }

  /// True if it settles the question.
  bool take_turn(const Budget& budget, std::optional<Trace>& result) {
    const int round = turn_ / 3;
    const double seconds = kFirstSlice * std::pow(3, round);
    const bool insists = emphasis_ == Emphasis::Certificate;
    const bool for_proof = emphasis_ == Emphasis::Proof || insists;
    if (turn_ % 3 == 0) {
      const double share = emphasis_ == Emphasis::Lasso || round == 0 ? 3 : for_proof ? 0.15 : 0.5;
      if (deepening_.is_exhausted() ||
          !budget.attempt(seconds * share, [&](const Budget& slice) { result = deepening_.run(slice); }))
        return false;
      // If no path is long enough, an invariant that says so is usually at hand.
      return result || by_invariant(kFirstSlice, budget, result) || !insists;
    }
    if (turn_ % 3 == 1) return by_invariant(seconds * (for_proof ? 1.5 : 0.5), budget, result);
    const Stopwatch watch;
    std::optional<Invariant> proof;
    if (!diagrams_fit_ || !budget.attempt(seconds, [&](const Budget& slice) {
          result = symbolic_fair_lasso(ranked_, order_, slice, proof);
        }))
      return false;
    // A large diagram can be far harder for SAT to check than it was to find.
    const double allowed = insists ? 2 * seconds : kFirstSlice + watch.seconds() / 4;
    const bool checked = proof && budget.attempt(allowed, [&](const Budget& slice) { check_(*proof, slice); });
    return result || checked || !insists;
  }

  const RankedSystem& ranked_;
  Emphasis emphasis_;
  Check check_;
  DeepeningSearch deepening_;
  std::optional<KLiveness> liveness_;
  std::optional<Invariant> unchecked_;
  VariableOrder order_;
  bool diagrams_fit_ = true;
  int turn_ = 0;
};

FairLassoSearch::FairLassoSearch(const RankedSystem& ranked, Emphasis emphasis, const Budget& budget)
    : ranked_(ranked), reduction_(ranked, budget) {
  turns_ = std::make_unique<Turns>(reduction_.result(), emphasis, [this](const Invariant& proof, const Budget& slice) {
    certificate_ = std::make_shared<Certificate>(ranked_.system, lifted(proof, reduction_, ranked_.system), slice);
  });
}

FairLassoSearch::~FairLassoSearch() = default;

std::optional<Run> FairLassoSearch::run(const Budget& budget) {
  const std::optional<Trace> lasso = turns_->run(budget);
  if (!lasso) return std::nullopt;
  // Latches that the reduction showed to be idle need not have repeated yet.
  Run run = Run(ranked_.system, reduction_.lift(*lasso)).closed(lasso->length() + kSimulatedSteps);
  if (!run.defect() && run.repeats(ranked_.system.watched)) return run;
  RankedSystem whole = ranked_;
  for (const Latch& latch : whole.system.latches) whole.system.watched.push_back(latch.current);
  const std::optional<Trace> closed = Turns(whole, Emphasis::Lasso, [](const Invariant&, const Budget&) {}).run(budget);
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
