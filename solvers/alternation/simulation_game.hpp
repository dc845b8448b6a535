#pragma once

#include "base/budget.hpp"
#include "composition.hpp"
#include "logic/problem.hpp"

namespace hs {

/// For a query with one alternation and no stuttering: true if the inner traces can defeat the goal step by step,
/// knowing only the past of the outer ones. That is a fair simulation, found as a GR(1) game on BDDs.
/// False proves nothing, as the inner traces may need to know the future.
[[nodiscard]] bool inner_traces_simulate(Query query, const Synchronous& shape, VariableOrder& order,
                                         const Budget& budget);

}  // namespace hs
