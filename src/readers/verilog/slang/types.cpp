#include "readers/verilog/slang/types.hpp"

#include <algorithm>
#include <charconv>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "readers/words/builder.hpp"

namespace hs::verilog::slang {
namespace {

bool accept(std::string_view& text, std::string_view start) {
  if (!text.starts_with(start)) return false;
  text.remove_prefix(start.size());
  return true;
}

std::string_view take_until(std::string_view& text, std::string_view stops) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops));
  text.remove_prefix(taken.size());
  return taken;
}

template <class Number>
bool take_number(std::string_view& text, Number& number) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  text.remove_prefix(end - text.begin());
  return error == std::errc();
}

/// A name with its scope. It may hold a `$`, but `$[` starts the unpacked dimensions.
std::string_view take_name(std::string_view& text) {
  const std::string_view name = text.substr(0, std::min(text.find_first_of("[ ;"), text.find("$[")));
  text.remove_prefix(name.size());
  return name;
}

ShapePtr built_in(std::string_view& text) {
  struct Known {
    std::size_t width;
    bool is_signed;
    bool has_two_states;
  };
  static const std::map<std::string_view, Known> types{
      {"logic", {1, false, false}},  {"reg", {1, false, false}},     {"bit", {1, false, true}},
      {"byte", {8, true, true}},     {"shortint", {16, true, true}}, {"int", {32, true, true}},
      {"longint", {64, true, true}}, {"integer", {32, true, false}}, {"time", {64, false, false}}};
  const auto found = types.find(take_name(text));
  if (found == types.end()) return nullptr;
  const auto has = [&](std::string_view word) {
    const bool ends =
        text.size() == word.size() ||
        (text.size() > word.size() && std::string_view("[ $").find(text[word.size()]) != std::string_view::npos);
    return ends && accept(text, word);
  };
  Shape shape = found->second.width == 1 ? *Shape::bit() : *Shape::vector(found->second.width);
  shape.is_signed = has(" signed") || (found->second.is_signed && !has(" unsigned"));
  shape.has_two_states = found->second.has_two_states;
  return std::make_shared<const Shape>(std::move(shape));
}

ShapePtr with_dimensions(ShapePtr shape, std::string_view& text, bool is_packed) {
  std::int64_t left = 0;
  std::int64_t right = 0;
  if (!shape || !accept(text, "[")) return shape;
  if (!take_number(text, left) || !accept(text, ":") || !take_number(text, right) || !accept(text, "]")) return nullptr;
  // The sign of `logic signed[1:0][3:0]` belongs to the whole.
  const bool is_signed = is_packed && shape->is_signed && !shape->element;
  if (is_signed) shape = std::make_shared<const Shape>(Shape{1, false, false, shape->has_two_states});
  shape = with_dimensions(shape, text, is_packed);
  return shape ? Shape::array(shape, left, right, is_packed, is_signed) : nullptr;
}

Nets number_bits(std::string_view text) {
  const bool negative = accept(text, "-");
  std::size_t width = 32;
  char base = 'd';
  if (text.find('\'') != std::string_view::npos) {
    if (!take_number(text, width) || !accept(text, "'") || text.size() < 2) return {};
    accept(text, "s");
    base = text[0];
    text.remove_prefix(1);
  }
  const unsigned each = base == 'b' ? 1 : base == 'o' ? 3 : 4;
  Nets bits(base == 'd' ? width : 0);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char digit = text[base == 'd' ? i : text.size() - 1 - i];
    std::size_t value = std::string_view("0123456789abcdefxz").find(digit);
    if (value == std::string_view::npos || (base == 'd' && value > 9)) return {};
    for (unsigned bit = 0; base != 'd' && bit < each; ++bit)
      bits.push_back(digit == 'x' ? words::kUndefined : digit == 'z' ? words::kFloating : value >> bit & 1U);
    for (std::size_t bit = 0; base == 'd' && bit < width; ++bit, value /= 2) {
      value += bits[bit] * 10;
      bits[bit] = value % 2;
    }
  }
  if (bits.empty()) return {};
  // Leading zeros are left out even before an `x`.
  bits.resize(width, words::kZero);
  const auto lowest = std::find(bits.begin(), bits.end(), words::kOne);
  if (negative && lowest != bits.end())
    std::transform(lowest + 1, bits.end(), lowest + 1, [](Net bit) { return bit ^ 1U; });
  return bits;
}

}  // namespace

void Types::collect(const Json& symbol) {
  if (kind(symbol) == "TypeAlias") definitions_[address(symbol)] = &text(symbol, "target");
  if (kind(symbol) == "EnumType") definitions_[address(symbol)] = &text(symbol, "baseType");
  for (const Json& member : field(kind(symbol) == "Instance" ? field(symbol, "body") : symbol, "members"))
    collect(member);
}

ShapePtr Types::shape_of(const std::string& type, const Parameters& parameters) {
  if (const auto found = known_.find(type); found != known_.end()) return found->second;
  std::string_view rest = type;
  const ShapePtr shape = parse(rest, parameters);
  return shape && rest.empty() ? known_[type] = shape : nullptr;
}

ShapePtr Types::parse(std::string_view& text, const Parameters& parameters) {
  if (text.empty()) return nullptr;
  ShapePtr shape = is_digit(text[0])                                         ? named(text, parameters)
                   : text.starts_with("struct") || text.starts_with("union") ? record(text, parameters)
                                                                             : built_in(text);
  shape = with_dimensions(shape, text, true);
  return accept(text, "$") ? with_dimensions(shape, text, false) : shape;
}

ShapePtr Types::named(std::string_view& text, const Parameters& parameters) {
  std::uint64_t link = 0;
  if (!take_number(text, link) || !accept(text, " ")) return nullptr;
  const std::string_view name = take_name(text);
  if (const auto definition = definitions_.find(link); definition != definitions_.end())
    return shape_of(*definition->second, parameters);
  ShapePtr& shape = parameters_[link];
  if (!shape) shape = parameters(name);
  return shape;
}

ShapePtr Types::record(std::string_view& text, const Parameters& parameters) {
  const std::string_view head = take_until(text, "{");
  const bool is_union = head.starts_with("union");
  if (!accept(text, "{") || head.ends_with("tagged") || head == "union") return nullptr;
  std::vector<Shape::Member> members;
  while (!accept(text, "}")) {
    const ShapePtr shape = parse(text, parameters);
    if (!shape || !accept(text, " ")) return nullptr;
    members.push_back({std::string(take_until(text, ";")), shape});
    accept(text, ";");
  }
  take_name(text);
  return members.empty() ? nullptr : Shape::record(std::move(members), is_union, head.ends_with(" signed"));
}

Nets bits_of(std::string_view constant) {
  std::vector<Nets> parts;
  while (!constant.empty()) {
    if (accept(constant, "'{") || accept(constant, "}") || accept(constant, ",")) continue;
    if (parts.emplace_back(number_bits(take_until(constant, ",}"))).empty()) return {};
  }
  Nets bits;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) append(bits, *part);
  return bits;
}

}  // namespace hs::verilog::slang
