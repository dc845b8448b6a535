#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Races the methods that need no bound. If the goal is not of a decidable kind, aligned products are tried for
/// `aligned_seconds`, and may give nothing. Throws Interrupted.
[[nodiscard]] std::optional<Answer> decide_exactly(Query query, const Strategy& strategy, const Budget& budget,
                                                   double aligned_seconds = kForever);

}  // namespace hs
