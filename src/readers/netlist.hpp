#pragma once

#include "base/diagnostic.hpp"
#include "model/circuit.hpp"

namespace hs {

/// Numbered wires, defined in any order, as signals of a circuit.
/// A literal is twice a wire, plus one if negated. Wire 0 is false.
class Netlist {
public:
  explicit Netlist(Circuit& circuit) : circuit_(circuit) { set(0, kFalse, {}); }

  void set(std::uint32_t wire, Signal signal, const Span& at);
  void set_gate(std::uint32_t wire, std::uint32_t left, std::uint32_t right, const Span& at);
  [[nodiscard]] bool defines(std::uint32_t wire) const { return wire < places_.size() && places_[wire] != 0; }
  /// Throws InputError on an undefined wire or a combinational cycle.
  Signal signal(std::uint32_t literal, const Span& at);

private:
  struct Wire {
    Signal signal = kUnset;
    std::uint32_t left = 0;
    std::uint32_t right = 0;
    bool open = false;
    Span at;
  };

  void define(std::uint32_t wire, const Wire& definition);
  Wire& wire_of(std::uint32_t literal, const Span& at);

  Circuit& circuit_;
  std::vector<Wire> wires_;
  std::vector<std::uint32_t> places_;  ///< By number: one more than the wire's place, or 0.
};

}  // namespace hs
