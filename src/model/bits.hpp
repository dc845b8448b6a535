#pragma once

#include <cstdint>
#include <utility>

#include "model/circuit.hpp"

/// Arithmetic on vectors of signals, least significant first. Two operands have the same width.
namespace hs::bits {

[[nodiscard]] Signals constant(std::int64_t value, std::size_t width);
/// Bits enough to number `count` things.
[[nodiscard]] std::size_t width_for(std::uint64_t count);
/// Cuts or extends to `width`.
[[nodiscard]] Signals resize(Signals value, std::size_t width, bool is_signed);

Signal equal(Circuit& circuit, const Signals& a, const Signals& b);
Signal equal(Circuit& circuit, const Signals& a, std::int64_t value);
Signal less(Circuit& circuit, const Signals& a, const Signals& b, bool is_signed);
Signals choose(Circuit& circuit, Signal select, const Signals& high, const Signals& low);
[[nodiscard]] Signals invert(Signals a);
Signals both(Circuit& circuit, const Signals& a, const Signals& b);
Signals differ(Circuit& circuit, const Signals& a, const Signals& b);
/// The entry of a non-empty table at an unsigned index; some entry if the index is past its end.
Signals look_up(Circuit& circuit, const Signals& index, std::vector<Signals> table);

Signals add(Circuit& circuit, const Signals& a, const Signals& b, Signal carry = kFalse);
Signals subtract(Circuit& circuit, const Signals& a, Signals b);
Signals negate(Circuit& circuit, const Signals& a);
Signals multiply(Circuit& circuit, const Signals& a, const Signals& b);
/// Quotient and remainder, truncating towards zero. Meaningless where `b` is zero.
std::pair<Signals, Signals> divide(Circuit& circuit, const Signals& a, const Signals& b, bool is_signed);
/// Shifts by an unsigned amount of any width, moving `fill` in.
Signals shift(Circuit& circuit, Signals value, const Signals& amount, bool left, Signal fill);

}  // namespace hs::bits
