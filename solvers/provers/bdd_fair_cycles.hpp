#pragma once

#include <optional>

#include "base/budget.hpp"
#include "check/invariant.hpp"
#include "composition.hpp"

namespace hs {

/// A fair lasso, found with BDDs; nothing if there is none.
///
/// In that case `proof` is set if some fairness condition can never be met, as with most safety properties, or with
/// `thorough` only a few times.
[[nodiscard]] std::optional<Trace> symbolic_fair_lasso(const OrderedSystem& ordered, VariableOrder& order,
                                                       const Budget& budget, std::optional<Invariant>& proof,
                                                       bool thorough = true);

}  // namespace hs
