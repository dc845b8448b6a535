#pragma once

#include <string>
#include <vector>

#include "readers/load.hpp"

namespace hs {

/// The problem that the property stands for, with its sentence as text and with how each name was read.
/// Throws InputError and Interrupted.
[[nodiscard]] Problem property_problem(const PropertyRequest& request, const Models& models, const Sources& assumptions,
                                       const Budget& budget, Warnings& warnings);

}  // namespace hs
