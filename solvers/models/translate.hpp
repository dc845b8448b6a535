#pragma once

#include "base/budget.hpp"
#include "logic/problem.hpp"

namespace hs {

/// The sentence with each one-trace stuttering formula as plain LTL. Throws InputError if an operator that compares
/// traces has a stutter set or a context.
[[nodiscard]] std::string translate_to_ltl(Problem problem);

/// A decidable problem as plain HyperLTL over Kripke structures, in AutoHyper's formats.
struct PlainProblem {
  std::string sentence;
  std::vector<std::string> models;  ///< One for each quantifier.
};

/// The structures are the graphs of stutter traces that exact mode works on. AutoHyper has no fairness, so that
/// becomes a condition on each quantifier. Throws InputError outside the decidable fragments.
[[nodiscard]] PlainProblem translate_to_hyperltl(Problem problem, const Budget& budget);

}  // namespace hs
