#pragma once

#include "logic/result.hpp"

namespace hs {

/// The traces as a value change dump, one scope each and one time unit a step. The signal `in_loop` marks the loop.
[[nodiscard]] std::string value_change_dump(const Problem& problem, const Result& result);

}  // namespace hs
