#pragma once

#include "base/budget.hpp"
#include "logic/problem.hpp"

namespace hs {

/// For a query with one alternation: true if the inner traces defeat the goal when each of their choices is, at every
/// step, one fixed constant or signal of the outer traces. With that function in place no alternation is left, so the
/// proof is symbolic and does not mind wide words. The function is learnt from failed attempts. False proves nothing.
[[nodiscard]] bool witness_function_suffices(Query query, const Budget& budget);

}  // namespace hs
