#pragma once

#include "base/budget.hpp"
#include "model/system.hpp"

namespace hs {

/// True if the system is shown to have no fair lasso by enumerating its states, 64 steps at a time. False says nothing.
///
/// This suits a design that makes few choices and then computes much, such as a multiplier in a harness, whose gates
/// are hopeless for SAT and for BDDs. Many latches without a reset are left unknown, as a simulator leaves them,
/// so the graph has at least the paths of the system. Throws TooLarge and Interrupted.
[[nodiscard]] bool explicit_graph_is_empty(const System& system, const Budget& budget);

}  // namespace hs
