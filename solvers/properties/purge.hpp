#pragma once

#include <optional>
#include <string>
#include <vector>

#include "logic/problem.hpp"
#include "properties/items.hpp"

namespace hs {

/// Values for the secrets that some trace has: at its start or, for a secret that is compared always, throughout.
/// Each in turn is FALSE or 0 if it can be, and otherwise the least that it can be. Nothing if no trace has any.
///
/// `alone` has a single `exists`, with the model and its assumptions. The result has the constant value of each secret.
[[nodiscard]] std::optional<std::vector<Value>> purged_values(const Problem& alone, const Items& secrets,
                                                              const Budget& budget);

/// The formula that says that `name` has a constant value.
[[nodiscard]] std::string has_value(const std::string& name, const Value& constant);

}  // namespace hs
