#pragma once

#include "base/budget.hpp"
#include "model/census.hpp"

namespace hs {

/// Counts with BDDs. The model is as its reader gave it, not lowered. Throws TooLarge and Interrupted.
[[nodiscard]] Census take_census(const Model& model, const Budget& budget);

}  // namespace hs
