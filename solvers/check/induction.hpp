#pragma once

#include <optional>
#include <string>

#include "base/budget.hpp"
#include "model/system.hpp"

namespace hs {

/// Checks two conditions on latches, which may be the same: that `first` holds at the start, that every step from
/// either leads into `later`, and that `bad` is true at no such step. Says which of these fails, or nothing. Throws
/// Interrupted.
[[nodiscard]] std::optional<std::string> flaw_in_induction(const System& system, Signal first, Signal later, Signal bad,
                                                           const Budget& budget);

}  // namespace hs
