#pragma once

#include "aligned/goal.hpp"
#include "methods/answer.hpp"

namespace hs {

/// A path of a product counts only if it extends to traces of which the evaluator says that they meet the whole goal.
/// `paths` is its projection. Throws Interrupted.
[[nodiscard]] std::optional<Answer> confirmed(const Query& query, const AlignedGoal& goal,
                                              const std::vector<Trace>& paths, const Budget& budget);

}  // namespace hs
