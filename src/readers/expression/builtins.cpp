// NuSMV's built-in functions and word constants.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "model/bits.hpp"
#include "readers/expression/operations.hpp"

namespace hs {

using Kind = Value::Kind;

Value Operations::convert(const std::string& function, const Value& value) {
  if (function == "word1") return Value::word({truth(value)}, false);
  if (function == "abs") {
    const Value zero =
        value.kind == Kind::Word ? Value::word(Signals(value.bits.size()), value.is_signed) : Value::integer(0);
    return choose(less(value, zero), arithmetic(Op::Minus, zero, value), value);
  }
  if (function == "bool") {
    const bool fits =
        value.is_integer() || (value.bits.size() == 1 && (value.kind == Kind::Word || value.kind == Kind::Boolean));
    if (!fits) throw InputError(at_, "type error: bool takes an integer or a word[1], found " + value.describe());
    return Value::boolean(circuit_.any(value.bits));
  }
  if (function == "toint" || function == "floor") {
    if (value.is_integer()) return Value::integer(value.bits, value.low, value.high);
    if (value.kind == Kind::Boolean) return Value::integer({value.bits[0], kFalse}, 0, 1);
    expect_word(value);
    if (const auto number = value.constant()) return Value::integer(*number);
    if (value.bits.size() > 62) throw InputError(at_, "toint takes words of at most 62 bits");
    const std::int64_t count = std::int64_t{1} << value.bits.size();
    const std::int64_t low = value.is_signed ? -count / 2 : 0;
    return Value::integer(bits::resize(value.bits, value.bits.size() + 1, value.is_signed), low, low + count - 1);
  }
  expect_word(value);
  if (function == "sizeof") return Value::integer(static_cast<std::int64_t>(value.bits.size()));
  return Value::word(value.bits, function == "signed");
}

Value Operations::resize(const std::string& function, const Value& value, std::int64_t amount) const {
  if (function == "swconst" || function == "uwconst") {
    const std::int64_t number = constant(value);
    Value word = Value::word(bits::constant(number, width(amount)), function == "swconst");
    if (word.constant() != number) throw InputError(at_, fmt::format("{} does not fit in {}", number, word.describe()));
    return word;
  }
  expect_word(value);
  if (function == "extend") {
    amount = amount == 0 ? 0 : static_cast<std::int64_t>(width(amount));
    amount += static_cast<std::int64_t>(value.bits.size());
  }
  Signals resized = bits::resize(value.bits, width(amount), value.is_signed);
  if (value.is_signed) resized.back() = value.bits.back();
  return Value::word(resized, value.is_signed);
}

Value Operations::call(const std::string& function, const std::vector<Value>& args) {
  static const std::vector<std::string> unary{"abs", "bool", "floor", "signed", "sizeof", "toint", "unsigned", "word1"};
  static const std::vector<std::string> binary{"extend", "max", "min", "resize", "swconst", "uwconst"};
  if (function == "count") {
    Value sum = Value::integer(0);
    for (const Value& arg : args) sum = arithmetic(Op::Plus, sum, convert("toint", Value::boolean(truth(arg))));
    return sum;
  }
  const auto among = [&](const auto& names) { return std::binary_search(names.begin(), names.end(), function); };
  if (!among(unary) && !among(binary)) {
    std::string hint = suggestion(function, unary);
    if (hint.empty()) hint = suggestion(function, binary);
    throw InputError(at_, fmt::format("unknown function '{}'{}", function, hint));
  }
  if (args.size() != (among(unary) ? 1 : 2)) {
    throw InputError(at_, fmt::format("{} takes {}", function, among(unary) ? "one argument" : "two arguments"));
  }
  if (among(unary)) return convert(function, args[0]);
  if (function == "min" || function == "max")
    return choose(less(args[0], args[1]) ^ (function == "max"), args[0], args[1]);
  return resize(function, args[0], constant(args[1]));
}

Value Operations::verilog_constant(std::string_view text) const {
  const std::size_t tick = text.find('\'');
  const std::string rest = lower_case(text.substr(tick + 1));
  const std::size_t base = rest.starts_with('s') ? 1 : 0;
  if (rest.size() < base + 2 || std::string_view("bodh").find(rest[base]) == std::string_view::npos)
    throw InputError(at_, "this is no literal of Verilog; they look like 7'h33 or 4'sb1010");
  if (rest.find_first_of("xz") != std::string::npos)
    throw InputError(at_, "a formula has no x or z: every bit is 0 or 1");
  const std::string size = tick == 0 ? "32" : std::string(text.substr(0, tick));
  return Value::word(word_constant(fmt::format("0u{}{}_{}", rest[base], size, rest.substr(base + 1))).bits, base == 1);
}

Value Operations::word_constant(std::string_view text) const {
  if (lenient_ && text.find('\'') != std::string_view::npos) return verilog_constant(text);
  const auto malformed = [&] {
    return InputError(at_, "this is no word constant; they look like 0ud8_255 or 0sb_101");
  };
  const std::string lower = lower_case(text);
  std::string_view rest = std::string_view(lower).substr(1);
  const bool is_signed = rest.starts_with('s');
  if (is_signed || rest.starts_with('u')) rest.remove_prefix(1);
  const std::size_t base_place = std::string_view("bohxd").find(rest.empty() ? '?' : rest[0]);
  if (base_place == std::string_view::npos) throw malformed();
  const unsigned digit_bits = base_place == 0 ? 1 : base_place == 1 ? 3 : 4;
  const unsigned base = rest[0] == 'd' ? 10 : 1U << digit_bits;
  const bool bare = text[0] == '#' || rest[0] == 'x';
  rest.remove_prefix(1);

  std::int64_t stated = -1;
  if (!bare) {
    rest.remove_prefix(std::from_chars(rest.begin(), rest.end(), stated).ptr - rest.begin());
    if (!rest.starts_with('_')) throw malformed();
  }
  std::string digits(rest);
  std::erase(digits, '_');
  if (digits.empty() || (base == 10 && stated < 0)) throw malformed();
  Signals value(width(stated >= 0 ? stated : static_cast<std::int64_t>(digits.size() * digit_bits)));
  bool fits = true;
  for (const char digit : digits) {
    unsigned carry = is_digit(digit) ? digit - '0' : digit - 'a' + 10;
    if (carry >= base) throw malformed();
    for (Signal& bit : value) {
      carry += bit == kTrue ? base : 0;
      bit = Signal::constant((carry & 1U) != 0);
      carry >>= 1U;
    }
    fits = fits && carry == 0;
  }
  // A signed decimal may be as large as 2^(N-1), so that the least number can be written with a minus sign.
  if (is_signed && base == 10 && value.back() == kTrue)
    fits = fits && std::count(value.begin(), value.end(), kTrue) == 1;
  if (!fits) throw InputError(at_, fmt::format("this constant does not fit in {} bits", value.size()));
  return Value::word(value, is_signed);
}

}  // namespace hs
