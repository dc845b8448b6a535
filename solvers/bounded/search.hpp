#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Searches bounds 1 to `last`, or without end, shortest first. With `has_helpers`, other methods get a share of the
/// time once that grows slow: aligned products or, with alternation, the exact ones or a search that may miss traces.
/// They may outlast the call, and so must `progress`.
[[nodiscard]] Answer search_bounded(Query query, std::optional<Position> last, Loops loops, bool has_helpers,
                                    const Budget& budget, Progress& progress);

}  // namespace hs
