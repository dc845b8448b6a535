// A counter-witness is the counterexample of a CEGAR step: inner traces that defeat one candidate. The more of the
// candidate it copies, the more other candidates it defeats as a function of them.

#include "alternation/counter_witness.hpp"

#include <bit>
#include <numeric>

#include "obligations.hpp"
#include "provers/emptiness.hpp"
#include "sat/preferences.hpp"
#include "self_composition.hpp"

namespace hs {

CounterWitnessSearch::CounterWitnessSearch(Query& query, Formula contested, const Budget& budget, bool seeks_copies)
    : query_(query),
      contested_(contested),
      budget_(budget),
      skolem_candidates_(query),
      solver_(circuit_, SatSolver::Workload::ManyEasyQueries),
      seeks_copies_(seeks_copies) {
  for (const Formula f : query.formulas.atoms_under({contested})) {
    on_diagonal_ = on_diagonal_ && (!query.formulas.is_temporal(f) || query.formulas.is_lockstep(f));
  }
  for (std::size_t place = query.outer_size(); place < query.size(); ++place) {
    const System& system = query.models[place]->system;
    traces_.emplace_back(system, circuit_, query.cone(place, {contested}));
    solver_.require(traces_.back().starts());
  }
}

void CounterWitnessSearch::step_to(Position length) {
  const std::size_t before = solver_.clause_count();
  for (; stepped_ < length; ++stepped_) {
    for (std::size_t i = 0; i < traces_.size(); ++i) {
      Unrolling& trace = traces_[i];
      // A proposal that the model ignores still says what the counter-witness copies.
      for (const Signal input : trace.system().inputs) {
        if (query_.models[query_.outer_size() + i]->proposals.contains(input.node())) trace.at(stepped_, input);
      }
      solver_.require(trace.steps(stepped_));
      for (const Signal latch : trace.closing()) solver_.load(trace.at(stepped_ + 1, latch));
    }
  }
  model_clauses_ += solver_.clause_count() - before;
}

std::optional<CounterWitness> CounterWitnessSearch::solve(const std::vector<Run>& outer,
                                                          const std::vector<const Clock*>& clocks, Position read) {
  step_to(read);
  const std::size_t first = outer.size();
  const bool lassos = clocks[first]->loops() != kFalse;
  std::vector<Lane> lanes;
  for (std::size_t place = 0; place < clocks.size(); ++place) {
    lanes.push_back(place < first ? Lane::of(outer[place], *clocks[place])
                                  : Lane::of(traces_[place - first], *clocks[place]));
  }
  // Surviving is the negation of a pessimistic truth, which has no new variables on a prefix.
  FormulaEncoder encoder(query_.formulas, circuit_, lanes, lassos ? Cycles::Eager : Cycles::Unrolled, budget_);
  Signals required{lassos ? encoder.holds(!contested_) : !encoder.holds(contested_)};
  if (required[0] == kFalse) return std::nullopt;
  for (const Signal definition : encoder.take_definitions()) solver_.require(definition);
  for (std::size_t i = 0; lassos && i < traces_.size(); ++i)
    required.push_back(traces_[i].is_lasso(*clocks[first + i]));

  struct Open {
    std::size_t trace;
    Unrolling::Choice choice;
    std::vector<SkolemCandidate> skolem_candidates;
  };
  std::vector<Open> open;
  for (std::size_t i = 0; i < traces_.size(); ++i) {
    for (const Unrolling::Choice& choice : traces_[i].choices()) {
      if (seeks_copies_ && choice.at < read)
        open.push_back({i, choice, skolem_candidates_.of(trace_var(first + i), choice.leaf)});
    }
  }
  std::stable_sort(open.begin(), open.end(), [](const Open& a, const Open& b) { return a.choice.at < b.choice.at; });
  std::vector<Signals> wishes(open.size());
  // A counter-witness that departs early refines the start of the candidates, from where the solver can propagate.
  std::vector<bool> loose(open.size());
  for (std::size_t i = 0; i < open.size(); ++i) {
    loose[i] = !open[i].skolem_candidates.empty() && open[i].skolem_candidates[0].by_name;
    for (const SkolemCandidate& skolem : open[i].skolem_candidates) {
      const Run& run = outer[place_of(skolem.trace)];
      const Position time = open[i].choice.at + skolem.delay;
      const bool value =
          run.at(run.loop() ? run.trace().at_time(time) : std::min(time, run.length() - 1))(skolem.signal);
      wishes[i].push_back(open[i].choice.variable ^ !value);
    }
  }
  const std::optional<std::vector<std::size_t>> kept = solve_preferring(solver_, required, wishes, budget_, loose);
  if (!kept) return std::nullopt;

  CounterWitness counter_witness;
  counter_witness.copies.resize(traces_.size());
  for (std::size_t i = 0; i < traces_.size(); ++i) {
    counter_witness.traces.push_back(
        traces_[i].read(solver_.valuation(), lassos ? *clocks[first + i] : Clock::fixed(read, {})));
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    if ((*kept)[i] == wishes[i].size()) continue;
    counter_witness.copies[open[i].trace].emplace(pack(open[i].choice.leaf.node(), open[i].choice.at),
                                                  open[i].skolem_candidates[(*kept)[i]]);
  }
  return counter_witness;
}

std::optional<CounterWitness> CounterWitnessSearch::in_step(const std::vector<Run>& outer) {
  constexpr Position kFew = 4;
  Position stem = 0;
  std::uint64_t rounds = 1;
  for (const Run& run : outer) {
    stem = std::max(stem, *run.loop());
    rounds = std::lcm(rounds, run.length() - *run.loop());
    if (rounds > std::uint64_t{kFew} * std::max(run.length(), outer[0].length())) return std::nullopt;
  }
  // The inner traces may take longer than the outer ones to settle into their loop. Shorter ones refine more.
  const auto period = static_cast<Position>(rounds);
  const Position shortest = stem + period;
  std::vector<Position> extras{0, period, shortest + kFew};
  if (shortest <= kFew) {
    extras.resize(shortest + kFew + 1);
    std::iota(extras.begin(), extras.end(), 0);
  }
  // Off the diagonal a longer lasso costs more than the unbounded check does.
  if (!on_diagonal_) extras.resize(shortest <= kFew ? 3 : 1);
  for (const Position extra : extras) {
    if (std::optional<CounterWitness> counter_witness = of_length(outer, stem, period, shortest + extra))
      return counter_witness;
  }
  return std::nullopt;
}

std::optional<CounterWitness> CounterWitnessSearch::of_length(const std::vector<Run>& outer, Position stem,
                                                              Position period, Position length) {
  Signals starts(length);
  starts[length - period] = kTrue;
  for (Position loop = length - period; loop >= stem + period;) starts[loop -= period] = circuit_.leaf();
  const Clock clock = LoopPoint::clock(circuit_, starts);
  return solve(outer, std::vector<const Clock*>(query_.size(), &clock), length);
}

std::optional<CounterWitness> CounterWitnessSearch::out_of_step(const std::vector<Run>& outer, Position length) {
  std::deque<Clock> owned;
  std::vector<const Clock*> clocks;
  for (std::size_t place = 0; place < query_.size(); ++place) {
    owned.push_back(place < outer.size() ? Clock::fixed(outer[place].length(), outer[place].loop())
                                         : LoopPoint().clock(circuit_, length));
    clocks.push_back(&owned.back());
  }
  return solve(outer, clocks, length);
}

std::optional<CounterWitness> CounterWitnessSearch::surviving(const std::vector<Run>& outer, Position length,
                                                              Position extra) {
  std::deque<Clock> owned;
  std::vector<const Clock*> clocks;
  for (const Run& run : outer) clocks.push_back(&owned.emplace_back(Clock::fixed(run.length(), run.loop())));
  clocks.resize(query_.size(), &owned.emplace_back(Clock::fixed(length, {})));
  return solve(outer, clocks, length + extra);
}

bool is_inner_check_complete(Query& query, Formula contested) {
  return std::popcount(query.formulas.traces(contested) & ~query.outer()) <= 1 ||
         synchronise(query.formulas, contested, query.size());
}

std::optional<std::vector<Trace>> check_inner(Query& query, Formula contested, const std::vector<Run>& outer,
                                              const Budget& budget) {
  std::unique_ptr<Composition> composition;
  if (const std::optional<Synchronous> shape = synchronise(query.formulas, !contested, query.size())) {
    composition = self_composition(query, *shape, outer);
  } else {
    composition = std::make_unique<Composition>(query.formulas, Signals{contested}, query.size());
    for (std::size_t place = 0; place < outer.size(); ++place) composition->add_run(trace_var(place), outer[place]);
    for (std::size_t place = outer.size(); place < query.size(); ++place)
      composition->add_model(trace_var(place), *query.models[place]);
    const TraceSet inner = query.formulas.traces(contested) & ~query.outer();
    require_on_one_trace(*composition, query.formulas, !contested, trace_var(std::countr_zero(inner)), budget);
  }
  return find_traces(*composition, outer.size(), query.size(), budget, Emphasis::Narrow).traces;
}

}  // namespace hs
