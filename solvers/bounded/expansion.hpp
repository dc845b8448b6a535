#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Solves the query in which every trace is a lasso of at most `bound` states.
[[nodiscard]] Answer solve_by_expansion(Query query, Position bound, const Budget& budget, Progress& progress);

}  // namespace hs
