#pragma once

#include <array>
#include <unordered_map>

#include "readers/words/word_netlist.hpp"

namespace hs::words {

/// True for 0, 1, `x` and `z`.
constexpr bool is_constant(Net net) { return net <= kUndefined; }
/// True for `x` and `z`.
constexpr bool is_unknown(Net net) { return net == kFloating || net == kUndefined; }
[[nodiscard]] bool is_constant(const Nets& nets);

[[nodiscard]] Nets number(std::int64_t value, std::size_t width);
/// The value of bits that are all 0 or 1. One that is too large comes back as 2^60, with its sign.
[[nodiscard]] std::optional<std::int64_t> number_in(const Nets& nets, bool is_signed);
[[nodiscard]] Nets resized(Nets nets, std::size_t width, bool is_signed);
/// Bits outside `nets` are undefined.
[[nodiscard]] Nets part_of(const Nets& nets, std::int64_t first, std::size_t width);

/// Adds cells to a netlist, unless constants settle them. An operation on two words takes them in one width.
///
/// Gates on single bits are shared, so that equal conditions are equal nets. Nothing undefined is ever shared.
class Builder {
public:
  explicit Builder(Netlist& netlist) : netlist_(netlist) {}

  Net inverse(Net net);
  Net both(Net a, Net b);
  Net either(Net a, Net b) { return inverse(both(inverse(a), inverse(b))); }
  Net choose(Net select, Net high, Net low);
  Net any(const Nets& nets) { return apply(Operation::AnyOf, 1, nets)[0]; }
  /// The same net; or for an unknown constant, a new one that has one value in all its uses.
  Net settled(Net net) { return is_unknown(net) ? netlist_.fresh(1)[0] : net; }

  Nets choose(Net select, const Nets& high, const Nets& low);
  /// With a select for each bit.
  Nets choose(const Nets& selects, const Nets& high, const Nets& low);
  Net equal(const Nets& a, const Nets& b);
  Net less(const Nets& a, const Nets& b, bool is_signed);
  Nets apply(Operation operation, std::size_t width, const Nets& a, const Nets& b = {}, bool a_signed = false,
             bool b_signed = false);
  Nets pick(const Nets& table, std::size_t width, const Nets& index);
  Nets read(std::size_t memory, const Nets& address);
  void connect(const Nets& driven, const Nets& value);

  /// A register, whose first value is any or, with `cleared`, zero.
  Nets delayed(const Nets& value, const std::optional<Sense>& clock, bool cleared);
  /// The net that `inverse` made this one from, if any.
  [[nodiscard]] Sense origin(Net net) const;

  Place place;  ///< Of the cells to come.

private:
  Nets emit(Cell cell, std::size_t width);
  Nets bitwise(Operation operation, const Nets& a, const Nets& b);
  Nets reduce(Operation operation, const Nets& a);
  Nets fold(const Cell& cell, std::size_t width);
  [[nodiscard]] bool are_opposite(Net a, Net b) const;

  Netlist& netlist_;
  std::unordered_map<Net, Net> inverses_;
  std::map<std::array<Net, 3>, Net> gates_;
  System scratch_;  ///< Where constants are computed.
};

}  // namespace hs::words
