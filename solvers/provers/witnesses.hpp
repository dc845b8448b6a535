#pragma once

#include <optional>

#include "base/budget.hpp"
#include "logic/problem.hpp"

namespace hs {

/// Whether any traces meet the goal, every quantifier being existential, where they are likely to: random runs go
/// first. Nothing if the goal is not of a decidable kind. Throws Interrupted.
[[nodiscard]] std::optional<bool> has_witness(Query query, const Budget& budget);

}  // namespace hs
