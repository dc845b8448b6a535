#include "readers/netlist.hpp"

#include <fmt/core.h>

namespace hs {

void Netlist::define(std::uint32_t wire, const Wire& definition) {
  if (defines(wire)) throw InputError(definition.at, "this signal has two drivers");
  wires_.push_back(definition);
  if (wire >= places_.size()) places_.resize(wire + 1);
  places_[wire] = static_cast<std::uint32_t>(wires_.size());
}

void Netlist::set(std::uint32_t wire, Signal signal, const Span& at) { define(wire, {signal, 0, 0, false, at}); }

void Netlist::set_gate(std::uint32_t wire, std::uint32_t left, std::uint32_t right, const Span& at) {
  define(wire, {kUnset, left, right, false, at});
}

Netlist::Wire& Netlist::wire_of(std::uint32_t literal, const Span& at) {
  if (!defines(literal / 2)) throw InputError(at, fmt::format("literal {} is not defined", literal));
  return wires_[places_[literal / 2] - 1];
}

Signal Netlist::signal(std::uint32_t literal, const Span& at) {
  Wire& root = wire_of(literal, at);
  std::vector<Wire*> pending;
  if (root.signal == kUnset) pending.push_back(&root);
  while (!pending.empty()) {
    Wire& top = *pending.back();
    top.open = true;
    Wire& left = wire_of(top.left, top.at);
    Wire& right = wire_of(top.right, top.at);
    if (left.signal != kUnset && right.signal != kUnset) {
      top.signal = circuit_.both(left.signal ^ (top.left % 2 != 0), right.signal ^ (top.right % 2 != 0));
      pending.pop_back();
      continue;
    }
    pending.push_back(left.signal == kUnset ? &left : &right);
    if (pending.back()->open) throw InputError(top.at, "the circuit has a combinational cycle");
  }
  return root.signal ^ (literal % 2 != 0);
}

}  // namespace hs
