#pragma once

#include "bounded/candidates.hpp"
#include "bounded/rebuttal.hpp"

namespace hs {

/// Makes the candidates beat a rebuttal and, with `generalise`, the function of them that it suggests.
///
/// Each refinement has the form "if these are inner traces, `contested` holds with them". That is true of any real
/// counterexample whatever the inner traces are, so no guess about copying can lose one.
void refine_with(Candidates& candidates, const Query& query, Formula contested, const std::vector<Run>& outer,
                 const Rebuttal& rebuttal, bool generalise);

}  // namespace hs
