#include "model/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

std::size_t signed_width(std::int64_t number) {
  return std::bit_width(static_cast<std::uint64_t>(number < 0 ? ~number : number)) + 1;
}

Reading read_number(const Value& value, const std::function<bool(Signal)>& holds) {
  const std::size_t width = value.bits.size();
  if (width > 64) {
    std::string digits;
    for (std::size_t low = 0; low < width; low += 4) {
      unsigned digit = 0;
      for (std::size_t i = low; i < std::min(width, low + 4); ++i) digit |= holds(value.bits[i]) ? 1U << (i - low) : 0;
      digits += "0123456789abcdef"[digit];
    }
    return {Reading::Kind::Text, "0x" + std::string(digits.rbegin(), digits.rend())};
  }
  const Signals wide = bits::resize(value.bits, 64, value.is_signed);
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < wide.size(); ++i) number |= holds(wide[i]) ? std::uint64_t{1} << i : 0;
  return {Reading::Kind::Number,
          value.is_signed ? std::to_string(static_cast<std::int64_t>(number)) : std::to_string(number)};
}

}  // namespace

Value Value::boolean(Signal bit) {
  Value value;
  value.bits = {bit};
  return value;
}

Value Value::integer(std::int64_t number) {
  return integer(bits::constant(number, signed_width(number)), number, number);
}

Value Value::integer(Signals number, std::int64_t low, std::int64_t high) {
  Value value;
  value.kind = Kind::Scalar;
  value.is_signed = true;
  value.low = low;
  value.high = high;
  value.bits = bits::resize(std::move(number), std::max(signed_width(low), signed_width(high)), true);
  // The leading bits that both ends of the interval share are constant.
  for (std::size_t i = value.bits.size(); i-- > 0 && (low >> i) == (high >> i);) {
    value.bits[i] = Signal::constant((low >> i & 1) != 0);
  }
  return value;
}

Value Value::symbol(const std::string& name) {
  Value value;
  value.kind = Kind::Scalar;
  value.is_signed = true;
  value.symbols[name] = kTrue;
  return value;
}

Value Value::word(Signals word_bits, bool has_sign) {
  Value value;
  value.kind = Kind::Word;
  value.is_signed = has_sign;
  value.bits = std::move(word_bits);
  return value;
}

Value Value::shaped(Signals all_bits, const ShapePtr& shape) {
  if (!shape->is_unpacked_array) {
    if (all_bits.size() == 1) return boolean(all_bits[0]);
    Value value = word(std::move(all_bits), shape->is_signed);
    value.declared = shape;
    return value;
  }
  std::vector<Value> items;
  const auto width = static_cast<std::ptrdiff_t>(shape->element->width);
  for (std::size_t ordinal = 0; ordinal < shape->size(); ++ordinal) {
    const auto first = all_bits.begin() + static_cast<std::ptrdiff_t>(shape->position(ordinal)) * width;
    items.push_back(shaped({first, first + width}, shape->element));
  }
  return array(std::move(items), shape->low());
}

Value Value::array(std::vector<Value> items, std::int64_t first_index) {
  Value value;
  value.kind = Kind::Array;
  value.low = first_index;
  value.high = first_index + static_cast<std::int64_t>(items.size()) - 1;
  value.elements = std::move(items);
  return value;
}

std::optional<std::int64_t> Value::constant() const {
  if (!is_integer() && kind != Kind::Word) return std::nullopt;
  const Signals wide = bits::resize(bits, std::max<std::size_t>(64, bits.size() + 1), is_signed);
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < wide.size(); ++i) {
    if (!wide[i].is_constant() || (i >= 63 && wide[i] != wide.back())) return std::nullopt;
    if (i < 64 && wide[i] == kTrue) number |= std::uint64_t{1} << i;
  }
  return static_cast<std::int64_t>(number);
}

std::string Value::describe() const {
  switch (kind) {
    case Kind::Boolean: return "a Boolean";
    case Kind::Scalar: return is_integer() ? "an integer" : "a symbolic value";
    case Kind::Word: return fmt::format("{} word[{}]", is_signed ? "a signed" : "an unsigned", bits.size());
    case Kind::Array: return "an array";
    default: return "a set";
  }
}

Value Value::map(const std::function<Signal(Signal)>& image) const {
  Value result = *this;
  for (Signal& bit : result.bits) bit = image(bit);
  for (auto& [name, guard] : result.symbols) guard = image(guard);
  for (Hazard& hazard : result.hazards) hazard.when = image(hazard.when);
  for (Value& element : result.elements) element = element.map(image);
  return result;
}

Signals Value::identity(Circuit& circuit) const {
  Signals result;
  for (const auto& [name, guard] : symbols) result.push_back(guard);
  const Signal symbolic = circuit.any(result);
  for (const Signal bit : bits) result.push_back(circuit.both(bit, !symbolic));
  for (const Value& element : elements) append(result, element.identity(circuit));
  return result;
}

Signals Value::signals() const {
  Signals result = bits;
  for (const auto& [name, guard] : symbols) result.push_back(guard);
  for (const Hazard& hazard : hazards) result.push_back(hazard.when);
  for (const Value& element : elements) append(result, element.signals());
  return result;
}

Reading read_value(const Value& value, const std::function<bool(Signal)>& holds) {
  if (std::any_of(value.hazards.begin(), value.hazards.end(), [&](const Hazard& h) { return holds(h.when); })) {
    return {Reading::Kind::Text, "undefined"};
  }
  if (value.kind == Value::Kind::Boolean) return {Reading::Kind::Boolean, holds(value.bits[0]) ? "TRUE" : "FALSE"};
  if (value.kind == Value::Kind::Range) return {Reading::Kind::Text, fmt::format("{}..{}", value.low, value.high)};
  if (value.kind == Value::Kind::Array || value.kind == Value::Kind::Set) {
    const bool is_array = value.kind == Value::Kind::Array;
    std::vector<std::string> items;
    for (std::size_t i = 0; i < value.elements.size(); ++i) {
      if (is_array || holds(value.bits[i])) items.push_back(read_value(value.elements[i], holds).text);
    }
    return {Reading::Kind::Text, (is_array ? "[" : "{") + join(items, ",") + (is_array ? "]" : "}")};
  }
  for (const auto& [name, guard] : value.symbols) {
    if (holds(guard)) return {Reading::Kind::Text, name};
  }
  return read_number(value, holds);
}

Signal reads_as(Circuit& circuit, const Value& value, const Reading& reading) {
  if (const auto symbol = value.symbols.find(reading.text); symbol != value.symbols.end()) return symbol->second;
  const std::string& text = reading.text;
  Signals pattern = bits::constant(
      text == "TRUE" ? 1 : static_cast<std::int64_t>(std::strtoull(text.c_str(), nullptr, 10)), value.bits.size());
  for (std::size_t i = 0; text.starts_with("0x") && i < std::min(pattern.size(), 4 * (text.size() - 2)); ++i) {
    const char digit = text[text.size() - 1 - i / 4];
    pattern[i] = Signal::constant(((is_digit(digit) ? digit - '0' : digit - 'a' + 10) >> i % 4 & 1) != 0);
  }
  // Whatever does not read back the same lies outside the type.
  Value written = value;
  written.bits = pattern;
  written.symbols.clear();
  written.hazards.clear();
  if (pattern.empty() || read_value(written, [](Signal bit) { return bit == kTrue; }) != reading) return kFalse;
  Signals conditions{bits::equal(circuit, value.bits, pattern)};
  for (const auto& [name, guard] : value.symbols) conditions.push_back(!guard);
  return circuit.all(conditions);
}

}  // namespace hs
