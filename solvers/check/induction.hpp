#pragma once

#include <optional>
#include <string>

#include "base/budget.hpp"
#include "model/system.hpp"

namespace hs {

/// Checks that `invariant`, a condition on latches, holds at the start, is kept by every step, and allows no step at
/// which `bad` is true. Says which of these fails, or nothing. Throws Interrupted.
[[nodiscard]] std::optional<std::string> flaw_in_induction(const System& system, Signal invariant, Signal bad,
                                                           const Budget& budget);

}  // namespace hs
