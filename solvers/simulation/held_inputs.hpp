#pragma once

#include "model/trace.hpp"

namespace hs {

inline constexpr Position kSimulatedSteps = 128;

/// Looks for a fair lasso by holding the inputs still, 64 seeded choices at a time, for at most `steps` steps.
/// Most designs settle quickly when left alone, however large they are. Half the choices stay close to the `usual`
/// inputs.
[[nodiscard]] std::optional<Trace> lasso_with_inputs_held(const System& system, Position steps,
                                                          const std::vector<bool>& usual = {});

}  // namespace hs
