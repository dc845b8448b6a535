#pragma once

#include "programs/product.hpp"

namespace hs::programs {

/// A loop of one run on which a stutter set need not change.
struct SilentLoop {
  std::size_t place;
  std::size_t gamma;
  EdgeSet edges;
};

/// Those of the outer traces, but for the loops that plainly can go on for ever.
[[nodiscard]] std::vector<SilentLoop> silent_loops(Runs& runs);
/// The run alone. It has an accepting run if its last segment can stay in the loop.
[[nodiscard]] Product staying_in(Runs& runs, const SilentLoop& loop);

}  // namespace hs::programs
