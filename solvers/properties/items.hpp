#pragma once

#include <string>
#include <vector>

#include "base/budget.hpp"
#include "model/model.hpp"

namespace hs {

/// When the values of a name are compared.
enum class Timing { Open, AtStart, Always };

/// One name that plays a part in a property.
struct Item {
  const Symbol* symbol = nullptr;
  Timing timing = Timing::Open;
  std::string why;
};

using Items = std::vector<Item>;

/// The names that the user's list for an option stands for, with the timing that it states. Throws InputError.
[[nodiscard]] Items items_of(const Model& model, const std::vector<std::string>& written, const std::string& option);

/// Gives the inputs the timing that the model leaves no doubt about, unless the user has stated one.
void settle_timing(const Model& model, Items& inputs, const Items& outputs, const Budget& budget);

}  // namespace hs
