#pragma once

#include "properties/items.hpp"
#include "readers/load.hpp"

/// What must be possible for `holds` to say anything.
namespace hs {

/// The parts of a property by name.
struct PropertyParts {
  Items low;
  Items high;
  Items outputs;
  /// Of a property that says "if two runs x and y agree on this, they agree on the outputs".
  std::optional<std::vector<std::string>> premise;
  bool lockstep = false;
};

/// That a run can leave the reset, that each output can change, that each stream can have a transfer, that each secret
/// can differ after the reset, and that no run is cut off after the outputs have parted.
void add_property_covers(const PropertyParts& parts, Problem& problem);

/// That some run of the first model meets a condition, after any reset. Throws InputError.
void add_cover(const std::string& condition, Problem& problem, Warnings& warnings);

}  // namespace hs
