// The meaning of each operation is Verilog's.

#include "readers/words/arithmetic.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs::words {
namespace {

Signals or_anything(System& system, Signal defined, Signals value) {
  for (Signal& bit : value) bit = words::or_anything(system, defined, bit);
  return value;
}

Signals power(System& system, const Signals& base, bool base_signed, Signals exponent, bool exponent_signed) {
  Circuit& c = system.circuit;
  const Signal negative = exponent_signed && !exponent.empty() ? exponent.back() : kFalse;
  const Signals one = bits::constant(1, base.size());
  while (!exponent.empty() && exponent.back() == kFalse) exponent.pop_back();
  Signals result = one;
  for (auto bit = exponent.rbegin(); bit != exponent.rend(); ++bit) {
    result = bits::multiply(c, result, result);
    if (*bit != kFalse) result = bits::choose(c, *bit, bits::multiply(c, result, base), result);
  }
  // Only 1 and -1 have a whole inverse, and that is themselves.
  const Signal unit = c.either(bits::equal(c, base, one), base_signed ? c.all(base) : kFalse);
  result = bits::choose(c, c.both(negative, !unit), Signals(base.size()), result);
  return or_anything(system, c.implies(negative, c.any(base)), result);
}

Signals divide(System& system, Operation operation, const Signals& a, const Signals& b, bool is_signed) {
  Circuit& c = system.circuit;
  auto [quotient, remainder] = bits::divide(c, a, b, is_signed);
  if (is_signed && operation == Operation::FloorRemainder) {
    const Signal rounded_up = c.both(c.differ(a.back(), b.back()), c.any(remainder));
    remainder = bits::choose(c, rounded_up, bits::add(c, remainder, b), remainder);
  }
  return or_anything(system, c.any(b), operation == Operation::Divide ? quotient : remainder);
}

Signals shift_either_way(Circuit& c, const Signals& value, const Signals& amount, bool amount_signed) {
  Signals right = bits::shift(c, value, amount, false, kFalse);
  if (!amount_signed || amount.empty() || amount.back() == kFalse) return right;
  return bits::choose(c, amount.back(), bits::shift(c, value, bits::negate(c, amount), true, kFalse), right);
}

Signals shift(System& system, const Cell& cell, const Signals& a, const Signals& b) {
  Circuit& c = system.circuit;
  const std::size_t width = std::max(a.size(), cell.y.size());
  Signals value = bits::resize(a, width, cell.a_signed);
  if (cell.operation != Operation::Part) {
    const bool keeps_sign = cell.operation == Operation::ShiftRightKeepingSign && cell.a_signed;
    return bits::shift(c, value, b, cell.operation == Operation::ShiftLeft, keeps_sign ? value.back() : kFalse);
  }
  const Signals inside = shift_either_way(c, bits::resize(Signals(a.size(), kTrue), width, false), b, cell.b_signed);
  value = shift_either_way(c, value, b, cell.b_signed);
  for (std::size_t i = 0; i < cell.y.size(); ++i) value[i] = words::or_anything(system, inside[i], value[i]);
  return value;
}

Signals by_index(Circuit& c, const Cell& cell, const Signals& a, const Signals& index) {
  if (cell.operation == Operation::Pick) {
    std::vector<Signals> table;
    for (auto word = a.begin(); word != a.end(); word += static_cast<std::ptrdiff_t>(cell.y.size()))
      table.emplace_back(word, word + static_cast<std::ptrdiff_t>(cell.y.size()));
    return bits::look_up(c, index, std::move(table));
  }
  Signals result;
  for (std::int64_t at = 0; result.size() < cell.y.size(); ++at)
    append(result, bits::choose(c, bits::equal(c, index, at), a, Signals(a.size())));
  return result;
}

Signal parity(Circuit& c, const Signals& word) {
  Signal odd = kFalse;
  for (const Signal bit : word) odd = c.differ(odd, bit);
  return odd;
}

Signals uncut(System& system, const Cell& cell, const Signals& a, const Signals& b, const Signals& select) {
  Circuit& c = system.circuit;
  const Operation operation = cell.operation;
  const bool is_signed = cell.a_signed && (cell.b_signed || operation == Operation::Negate);
  const std::size_t width =
      operation <= Operation::Multiply ? cell.y.size() : std::max({a.size(), b.size(), cell.y.size()});
  const Signals x = bits::resize(a, width, is_signed);
  const Signals y = bits::resize(b, width, is_signed);
  switch (operation) {
    case Operation::Negate: return bits::negate(c, x);
    case Operation::Add: return bits::add(c, x, y);
    case Operation::Subtract: return bits::subtract(c, x, y);
    case Operation::Multiply: return bits::multiply(c, x, y);
    case Operation::Power:
      return power(system, bits::resize(a, std::max(a.size(), cell.y.size()), cell.a_signed), cell.a_signed, b,
                   cell.b_signed);
    case Operation::Divide:
    case Operation::Remainder:
    case Operation::FloorRemainder: return divide(system, operation, x, y, is_signed);
    case Operation::Equal: return {bits::equal(c, x, y)};
    case Operation::Unequal: return {!bits::equal(c, x, y)};
    case Operation::Less: return {bits::less(c, x, y, is_signed)};
    case Operation::AtMost: return {!bits::less(c, y, x, is_signed)};
    case Operation::Greater: return {bits::less(c, y, x, is_signed)};
    case Operation::AtLeast: return {!bits::less(c, x, y, is_signed)};
    case Operation::AllOf: return {c.all(a)};
    case Operation::AnyOf: return {!bits::equal(c, a, 0)};
    case Operation::NoneOf: return {bits::equal(c, a, 0)};
    case Operation::Parity: return {parity(c, a)};
    case Operation::Both: return {c.all({c.any(a), c.any(b)})};
    case Operation::Pick:
    case Operation::Spread: return by_index(c, cell, a, select);
    default: return shift(system, cell, a, b);
  }
}

}  // namespace

Signal or_anything(System& system, Signal defined, Signal value) {
  return defined == kTrue ? value : system.circuit.choose(defined, value, system.add_input());
}

Signals compute(System& system, const Cell& cell, const Signals& a, const Signals& b, const Signals& select) {
  return bits::resize(uncut(system, cell, a, b, select), cell.y.size(), false);
}

}  // namespace hs::words
