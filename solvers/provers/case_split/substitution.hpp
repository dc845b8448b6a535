#pragma once

#include "model/circuit.hpp"

namespace hs {

/// Puts equals for equals within one circuit. Starting afresh costs nothing, however large the circuit is.
class Substitution {
public:
  explicit Substitution(Circuit& circuit) : circuit_(circuit) {}

  void clear() {
    ++round_;
    circles_.clear();
  }
  /// Reads a leaf or a gate as `value`, unless it is already read as something else. Before any image is asked for.
  void equate(Signal node, Signal value);
  /// Gives a leaf an image in which nothing more is replaced.
  void assign(Signal leaf, Signal image) { entry(leaf).image = image; }
  Signal operator()(Signal s);
  /// The image that a signal would have if it were not equated itself.
  Signal from_operands(Signal s);
  /// The equations that were left over where definitions went round in a circle.
  [[nodiscard]] const Signals& circles() const { return circles_; }

private:
  struct Entry {
    std::uint32_t round = 0;
    Signal meaning = kUnset;
    Signal image = kUnset;
  };

  Entry& entry(Signal s);

  Circuit& circuit_;
  std::vector<Entry> entries_;
  Signals circles_;
  std::uint32_t round_ = 1;
};

}  // namespace hs
