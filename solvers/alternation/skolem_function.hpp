#pragma once

#include "methods/answer.hpp"
#include "provers/emptiness.hpp"

namespace hs {

/// For a query with one alternation: a proof that the inner traces defeat the goal when each of their choices is, at
/// every step, one fixed constant or signal of the outer traces. With that function in place no alternation is left,
/// so the proof is symbolic and does not mind wide words. The function is learnt from failed attempts. Giving nothing
/// proves nothing.
[[nodiscard]] std::optional<Answer> prove_by_skolem_function(const Query& query, const Strategy& strategy,
                                                             const Budget& budget);

}  // namespace hs
