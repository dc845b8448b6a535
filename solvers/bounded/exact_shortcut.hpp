#pragma once

#include "methods/answer.hpp"

namespace hs {

/// What the search with alternation would say in the end, if an exact method can tell. The verdict at a bound then does
/// not depend on which of them is first. It starts after a short delay, so that the search answers easy problems first.
[[nodiscard]] std::optional<Answer> exact_shortcut(Query query, Position last, const Strategy& strategy,
                                                   const Budget& budget);

}  // namespace hs
