#pragma once

#include "methods/answer.hpp"
#include "sat/solver.hpp"
#include "skolem_candidates.hpp"

namespace hs {

/// Inner traces that defeat a candidate, and how their choices can be read as a function of it.
struct CounterWitness {
  std::vector<Trace> traces;
  /// By inner trace, and by leaf and position: the choices that copy a signal of the candidate.
  std::vector<std::unordered_map<std::uint64_t, SkolemCandidate>> copies;
};

/// Looks for inner traces against fixed outer ones, by SAT at a given depth.
class CounterWitnessSearch {
public:
  /// The inner traces are to make `contested` false. It is quicker if they need not copy the outer ones.
  CounterWitnessSearch(Query& query, Formula contested, const Budget& budget, bool seeks_copies = true);

  /// Inner lassos in step with `outer`, at most about twice as long, that copy as much of it as they can.
  std::optional<CounterWitness> in_step(const std::vector<Run>& outer);
  /// Inner lassos with loop points of their own.
  std::optional<CounterWitness> out_of_step(const std::vector<Run>& outer, Position length);
  /// Inner paths whose first `length` positions do not yet make `contested` true, with `extra` more positions.
  /// If there are none, the candidate stands.
  std::optional<CounterWitness> surviving(const std::vector<Run>& outer, Position length, Position extra = 0);

  /// True once the solver is mostly old questions.
  [[nodiscard]] bool is_stale() const { return solver_.clause_count() > 3 * model_clauses_ + 20'000; }

private:
  void step_to(Position length);
  /// From `stem` on, the outer lassos repeat with `period`; `length` is at least their sum.
  std::optional<CounterWitness> of_length(const std::vector<Run>& outer, Position stem, Position period,
                                          Position length);
  std::optional<CounterWitness> solve(const std::vector<Run>& outer, const std::vector<const Clock*>& clocks,
                                      Position read);

  Query& query_;
  Formula contested_;
  const Budget& budget_;
  SkolemCandidates skolem_candidates_;
  Circuit circuit_;
  SatSolver solver_;
  std::deque<Unrolling> traces_;
  bool seeks_copies_;
  bool on_diagonal_ = true;
  Position stepped_ = 0;
  std::size_t model_clauses_ = 0;
};

/// The unbounded check of the inner block against lassos of the first: inner traces that make `contested` false, or
/// nothing if there are none. It needs `is_inner_check_complete`.
[[nodiscard]] std::optional<std::vector<Trace>> check_inner(Query& query, Formula contested,
                                                            const std::vector<Run>& outer, const Budget& budget);

/// True for a decidable formula, and for any formula that mentions one inner trace.
[[nodiscard]] bool is_inner_check_complete(Query& query, Formula contested);

}  // namespace hs
