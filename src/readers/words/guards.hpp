#pragma once

#include "readers/words/wiring.hpp"

namespace hs::words {

/// Makes a select constant if it has one value whenever its cell can be seen. No wire, register or memory changes.
///
/// Yosys leaves a temporary of an `if` or a `case` undefined in the other branches, and so the address and data of a
/// write. Those values are never used, but they would hide that two runs compute alike, and make control look like
/// data.
void settle_guarded_selects(Wiring& wiring);

}  // namespace hs::words
