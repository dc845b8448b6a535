#pragma once

#include "check/goal_truth.hpp"
#include "methods/answer.hpp"

namespace hs {

/// An engine's traces as runs of the user's models, checked by simulation and, without alternation, by the plain
/// evaluator. A lasso much longer than the bound is cut to the prefix that settles the matter, if there is one.
/// Throws InternalError if a check fails.
[[nodiscard]] std::vector<Run> replay(const Problem& problem, const Answer& answer, std::optional<Position> limit);

}  // namespace hs
