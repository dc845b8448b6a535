#pragma once

#include "logic/problem.hpp"

namespace hs {

/// Text for the subformulas that are not to be taken apart. Every probe must have some.
using Spellings = std::map<Formula, std::string>;

/// A formula with every operator in parentheses and without stutter sets or contexts.
/// Throws InputError if it has no spelling, or would be unreasonably long.
[[nodiscard]] std::string formula_text(const Formulas& formulas, Formula f, const Spellings& spellings);

/// The comparisons as the user wrote them, and an expression for each bit that the formula reads.
[[nodiscard]] Spellings spellings_of(Problem& problem);

/// A name as a formula must write it.
[[nodiscard]] std::string quoted_if_needed(const std::string& name);

}  // namespace hs
