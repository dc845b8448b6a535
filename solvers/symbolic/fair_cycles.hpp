#pragma once

#include <optional>

#include "base/budget.hpp"
#include "check/invariant.hpp"
#include "composition.hpp"

namespace hs {

/// A fair lasso, found with decision diagrams; nothing if there is none.
///
/// In that case `proof` is set if one fairness condition can be met only a few times, as is so of safety properties,
/// and if the budget lasts to show it.
[[nodiscard]] std::optional<Trace> symbolic_fair_lasso(const RankedSystem& ranked, VariableOrder& order,
                                                       const Budget& budget, std::optional<Invariant>& proof);

}  // namespace hs
