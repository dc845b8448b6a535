#pragma once

#include "properties/items.hpp"

namespace hs {

inline constexpr const char* kNotSecret = "an input that is not secret";

/// Every input of the model, or part of one, that is not among the secrets, to be compared always. In a model without
/// ports, a variable that nothing but its own choice drives is an input too, unless it is among the outputs.
/// Throws InputError if a secret is neither an input nor a register.
[[nodiscard]] Items public_inputs(const Model& model, const Items& secrets, const Items& outputs, const Budget& budget);

}  // namespace hs
