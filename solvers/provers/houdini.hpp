#pragma once

#include "base/budget.hpp"
#include "model/system.hpp"

namespace hs {

/// The largest subset of these conditions on latches that holds at the start and that every step keeps: Flanagan and
/// Leino's Houdini. It gives up, with none, once the first of them is lost. Throws Interrupted.
[[nodiscard]] Signals houdini(System system, Signals candidates, const Budget& budget);

}  // namespace hs
