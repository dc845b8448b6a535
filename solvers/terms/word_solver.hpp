#pragma once

#include "sat/cone_solver.hpp"
#include "terms/blasting.hpp"
#include "terms/equations.hpp"

namespace hs::terms {

/// Satisfiability of conditions on words. A product is never turned into gates, so some questions stay open.
class WordSolver {
public:
  struct Outcome {
    enum class Status : std::uint8_t { Impossible, Possible, Open };

    [[nodiscard]] bool is_impossible() const { return status == Status::Impossible; }

    Status status = Status::Impossible;
    Values values{};  ///< A solution; where it is open, perhaps nearly one.
  };

  /// A question that needs more conflicts stays open.
  WordSolver(Terms& terms, int most_conflicts, const Budget& budget)
      : terms_(terms), most_conflicts_(most_conflicts), budget_(budget), gates_(terms), quick_(gates_.circuit()) {}

  Outcome satisfy(const TermList& conditions) { return satisfy(eliminate(terms_, conditions), kMostSplits); }
  /// Impossible iff the premises imply the claim.
  Outcome refute(const Solved& premises, Term claim);
  /// The equations on which it has split so far.
  [[nodiscard]] const TermList& splits() const { return splits_; }

private:
  static constexpr int kMostSplits = 3;

  Outcome satisfy(const Solved& conditions, int splits);
  /// For conditions that are connected by their variables.
  Outcome satisfy_part(const TermList& conditions, int splits);
  Outcome by_gates(const TermList& conditions);
  std::optional<Term> near_equality(const TermList& conditions, const Values& values);

  Terms& terms_;
  int most_conflicts_;
  const Budget& budget_;
  Blasting gates_;
  ConeSolver quick_;
  std::map<TermList, Outcome> known_;
  TermList splits_;
};

}  // namespace hs::terms
