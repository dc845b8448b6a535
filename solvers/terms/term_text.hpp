#pragma once

#include "terms/term.hpp"

namespace hs::terms {

/// As in a formula: `total[x] = total[y] + 2 * i[x]`.
[[nodiscard]] std::string text_of(Terms& terms, Term term);
/// A bit vector of SMT-LIB, also for a condition.
[[nodiscard]] std::string smt_lib_of(const Terms& terms, Term term);
/// A Boolean.
[[nodiscard]] std::string smt_lib_truth(Terms& terms, Term condition);
/// `(_ BitVec 32)`
[[nodiscard]] std::string smt_lib_sort(const Terms& terms, Term term);

}  // namespace hs::terms
