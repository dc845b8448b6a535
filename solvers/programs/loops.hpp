#pragma once

#include "programs/program.hpp"

namespace hs::programs {

/// Sets `loop`, `is_head` and `exits` of the locations. Every cycle gets a head.
void find_loops(Terms& terms, Program& program);

}  // namespace hs::programs
