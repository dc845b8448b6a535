#pragma once

#include "readers/words/word_netlist.hpp"

namespace hs::words {

/// The output of a cell whose every bit reads all of its operands, from their signals. Where it is undefined, it reads
/// fresh inputs of the system.
[[nodiscard]] Signals compute(System& system, const Cell& cell, const Signals& a, const Signals& b,
                              const Signals& select);

/// `value` where `defined` holds, and otherwise anything.
[[nodiscard]] Signal or_anything(System& system, Signal defined, Signal value);

}  // namespace hs::words
