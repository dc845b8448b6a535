#pragma once

#include <string>
#include <vector>

#include "readers/load.hpp"

namespace hs {

/// A standard property, and the lists of items that play each part in it, as the command line takes them.
struct PropertyRequest {
  std::string name;
  std::vector<std::string> low_inputs;
  std::vector<std::string> high_inputs;
  std::vector<std::string> low_outputs;
  bool lockstep = false;
};

/// The problem that the property stands for, with its sentence as text and with how each name was read.
/// Throws InputError and Interrupted.
[[nodiscard]] Problem property_problem(const PropertyRequest& request, const Models& models, const Sources& assumptions,
                                       const Budget& budget, Warnings& warnings);

}  // namespace hs
