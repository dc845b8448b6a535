#include "model/bits.hpp"

#include <algorithm>
#include <bit>

namespace hs::bits {
namespace {

using Operation = WordOperation::Kind;

Signals ripple(Circuit& circuit, const Signals& a, const Signals& b, Signal carry) {
  Signals sum(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Signal half = circuit.differ(a[i], b[i]);
    sum[i] = circuit.differ(half, carry);
    const Signal generated = circuit.both(a[i], b[i]);
    carry = circuit.either(generated, circuit.both(half, carry));
  }
  return sum;
}

}  // namespace

Signals constant(std::int64_t value, std::size_t width) {
  Signals result(width);
  for (std::size_t i = 0; i < width; ++i) {
    result[i] = Signal::constant((value >> std::min<std::size_t>(i, 63) & 1) != 0);
  }
  return result;
}

std::size_t width_for(std::uint64_t count) { return count <= 1 ? 0 : std::bit_width(count - 1); }

Signals resize(Signals value, std::size_t width, bool is_signed) {
  const Signal fill = is_signed && !value.empty() ? value.back() : kFalse;
  value.resize(width, fill);
  return value;
}

Signal equal(Circuit& circuit, const Signals& a, const Signals& b) {
  Signals agree(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) agree[i] = circuit.same(a[i], b[i]);
  const Signal result = circuit.all(std::move(agree));
  circuit.note(Operation::Equal, a, b, kFalse, {result});
  return result;
}

Signal equal(Circuit& circuit, const Signals& a, std::int64_t value) {
  return equal(circuit, a, constant(value, a.size()));
}

Signal less(Circuit& circuit, const Signals& a, const Signals& b, bool is_signed) {
  Signal result = kFalse;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const bool sign = is_signed && i + 1 == a.size();
    const Signal below = circuit.both(!a[i] ^ sign, b[i] ^ sign);
    const Signal above = circuit.both(a[i] ^ sign, !b[i] ^ sign);
    result = circuit.either(below, circuit.both(!above, result));
  }
  circuit.note(is_signed ? Operation::SignedLess : Operation::Less, a, b, kFalse, {result});
  return result;
}

Signals choose(Circuit& circuit, Signal select, const Signals& high, const Signals& low) {
  Signals result(high.size());
  for (std::size_t i = 0; i < high.size(); ++i) result[i] = circuit.choose(select, high[i], low[i]);
  circuit.note(Operation::Choose, high, low, select, result);
  return result;
}

Signals invert(Signals a) {
  for (Signal& bit : a) bit = !bit;
  return a;
}

Signals both(Circuit& circuit, const Signals& a, const Signals& b) {
  Signals result(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = circuit.both(a[i], b[i]);
  circuit.note(Operation::And, a, b, kFalse, result);
  return result;
}

Signals differ(Circuit& circuit, const Signals& a, const Signals& b) {
  Signals result(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = circuit.differ(a[i], b[i]);
  circuit.note(Operation::Xor, a, b, kFalse, result);
  return result;
}

Signals look_up(Circuit& circuit, const Signals& index, std::vector<Signals> table) {
  for (const Signal bit : index) {
    std::vector<Signals> halved;
    for (std::size_t i = 0; i < table.size(); i += 2) {
      halved.push_back(i + 1 < table.size() ? choose(circuit, bit, table[i + 1], table[i]) : table[i]);
    }
    table = std::move(halved);
  }
  return table[0];
}

Signals add(Circuit& circuit, const Signals& a, const Signals& b, Signal carry) {
  Signals sum = ripple(circuit, a, b, carry);
  circuit.note(Operation::Add, a, b, carry, sum);
  return sum;
}

Signals subtract(Circuit& circuit, const Signals& a, Signals b) { return add(circuit, a, invert(std::move(b)), kTrue); }

Signals negate(Circuit& circuit, const Signals& a) { return subtract(circuit, Signals(a.size()), a); }

Signals multiply(Circuit& circuit, const Signals& a, const Signals& b) {
  Signals product(a.size());
  for (std::size_t i = 0; i < b.size(); ++i) {
    if (b[i] == kFalse) continue;
    Signals row(a.size());
    for (std::size_t j = i; j < a.size(); ++j) row[j] = circuit.both(a[j - i], b[i]);
    product = ripple(circuit, product, row, kFalse);
  }
  circuit.note(Operation::Multiply, a, b, kFalse, product);
  return product;
}

std::pair<Signals, Signals> divide(Circuit& circuit, const Signals& a, const Signals& b, bool is_signed) {
  if (is_signed) {
    const auto negate_if = [&](Signal when, const Signals& x) { return choose(circuit, when, negate(circuit, x), x); };
    const auto [quotient, remainder] = divide(circuit, negate_if(a.back(), a), negate_if(b.back(), b), false);
    return {negate_if(circuit.differ(a.back(), b.back()), quotient), negate_if(a.back(), remainder)};
  }
  const Signals divisor = resize(b, b.size() + 1, false);
  Signals quotient(a.size());
  Signals remainder(a.size());
  for (std::size_t i = a.size(); i-- > 0;) {
    remainder.insert(remainder.begin(), a[i]);
    quotient[i] = !less(circuit, remainder, divisor, false);
    remainder = choose(circuit, quotient[i], subtract(circuit, remainder, divisor), remainder);
    remainder.pop_back();
  }
  circuit.note(Operation::Divide, a, b, kFalse, quotient);
  circuit.note(Operation::Remainder, a, b, kFalse, remainder);
  return {quotient, remainder};
}

Signals shift(Circuit& circuit, Signals value, const Signals& amount, bool left, Signal fill) {
  for (std::size_t stage = 0; stage < amount.size(); ++stage) {
    const std::size_t distance = std::size_t{1} << std::min<std::size_t>(stage, 32);
    Signals moved(value.size(), fill);
    for (std::size_t i = 0; i + distance < value.size(); ++i) {
      moved[left ? i + distance : i] = value[left ? i : i + distance];
    }
    value = choose(circuit, amount[stage], moved, value);
  }
  return value;
}

}  // namespace hs::bits
