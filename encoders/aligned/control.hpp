#pragma once

#include "composition.hpp"

namespace hs {

/// The latches and inputs whose values are worth listing: those that `steering` depends on, and those that only point
/// at data, as far as they are narrow and have a known value after the first step. This is advice, and no proof rests
/// on it.
[[nodiscard]] Signals control_leaves(OrderedSystem& ordered, const Signals& steering);

}  // namespace hs
