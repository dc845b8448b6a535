#pragma once

#include <memory>

#include "model/model.hpp"

namespace hs {

/// A standard property, and the names or globs of the variables that play each part in it.
struct PropertyRequest {
  std::string name;
  std::vector<std::string> low_inputs;
  std::vector<std::string> high_inputs;
  std::vector<std::string> low_outputs;
  bool lockstep = false;
};

/// The sentence that the property stands for, in our syntax. Throws InputError.
[[nodiscard]] std::string property_sentence(const PropertyRequest& request,
                                            const std::vector<std::shared_ptr<const Model>>& models);

}  // namespace hs
