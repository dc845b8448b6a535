#pragma once

#include <map>
#include <unordered_map>

#include "terms/term.hpp"

namespace hs::terms {

/// Values that are given all at once. The keys are variables, or conditions whose truth is known.
using Assignment = std::map<Term, Term>;

class Substitution {
public:
  Substitution(Terms& terms, const Assignment& assignment);

  Term operator()(Term term);
  /// The conjuncts of what the conditions become.
  TermList operator()(const TermList& conditions);
  /// With the same keys.
  Assignment operator()(Assignment assignment);

private:
  Terms& terms_;
  Variables touched_;
  std::unordered_map<Term, Term> images_;
};

/// The values after a step with these updates.
[[nodiscard]] Values after(const Terms& terms, const Assignment& update, const Values& values);

enum class Solution : std::uint8_t {
  Exact,  ///< The condition holds iff the variable has that value.
  Guess,  ///< Bits may be lost on the way, as in solving `2 * v = t`.
};

/// What an equation, or a condition on one bit, says that the variable is.
[[nodiscard]] std::optional<Term> solve_for(Terms& terms, Term condition, Term variable, Solution solution);

/// Conditions, some of which have been solved for a variable.
struct Solved {
  [[nodiscard]] bool is_contradictory() const { return !rest.empty() && rest[0] == kNo; }
  /// Makes the variables that were solved for follow the others.
  void complete(const Terms& terms, Values& values) const { values = after(terms, definitions, values); }
  /// Puts a value for a variable everywhere.
  void define(Terms& terms, Term variable, Term value);

  TermList rest{};
  Assignment definitions{};  ///< Their values mention no key.
};

/// Solves for as many of these variables as it can, and finds plain contradictions. It spares those that are compared
/// by size, as a SAT solver compares variables more easily than sums.
[[nodiscard]] Solved eliminate(Terms& terms, const TermList& conditions, const Variables& unknowns = ~Variables());

}  // namespace hs::terms
