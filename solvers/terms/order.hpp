#pragma once

#include "terms/term.hpp"

namespace hs::terms {

/// True only if the comparisons among the conditions cannot all hold. It takes the same time at any width.
[[nodiscard]] bool contradicts_order(Terms& terms, const TermList& conditions);

}  // namespace hs::terms
