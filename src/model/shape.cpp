#include "model/shape.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hs {

ShapePtr Shape::bit() {
  static const ShapePtr one = std::make_shared<const Shape>();
  return one;
}

ShapePtr Shape::vector(std::size_t width, bool is_signed) {
  return std::make_shared<const Shape>(
      Shape{width, is_signed, false, false, bit(), static_cast<std::int64_t>(width) - 1});
}

ShapePtr Shape::array(ShapePtr element, std::int64_t left, std::int64_t right, bool is_packed, bool is_signed) {
  constexpr std::size_t kMostBits = std::size_t{1} << 48U;
  Shape shape{element->width, is_signed, !is_packed, element->has_two_states, std::move(element), left, right};
  if (shape.size() > kMostBits / shape.width) return nullptr;
  shape.width *= shape.size();
  return std::make_shared<const Shape>(std::move(shape));
}

ShapePtr Shape::record(std::vector<Member> members, bool is_union, bool is_signed) {
  std::size_t width = 0;
  for (auto member = members.rbegin(); member != members.rend(); ++member) {
    member->offset = is_union ? 0 : width;
    width = std::max(width, member->offset + member->shape->width);
  }
  Shape shape = *vector(width, is_signed);
  shape.has_two_states =
      std::all_of(members.begin(), members.end(), [](const Member& member) { return member.shape->has_two_states; });
  shape.members = std::move(members);
  return std::make_shared<const Shape>(std::move(shape));
}

const Shape::Member* Shape::member(const std::string& name) const {
  const auto found = std::find_if(members.begin(), members.end(), [&](const Member& own) { return own.name == name; });
  return found == members.end() ? nullptr : &*found;
}

std::vector<Shape::Word> Shape::words() const {
  if (!is_unpacked_array) return {Word{}};
  std::vector<Word> all;
  const std::vector<Word> inner = element->words();
  for (std::size_t ordinal = 0; ordinal < size(); ++ordinal) {
    for (const Word& word : inner) {
      all.push_back({fmt::format("[{}]{}", low() + static_cast<std::int64_t>(ordinal), word.indices),
                     position(ordinal) * element->width + word.offset});
    }
  }
  return all;
}

std::string Shape::bit_select(std::size_t bit) const {
  const bool is_last = element->width == 1 && !element->is_unpacked_array;
  return fmt::format("[{}]{}", index_at(bit / element->width),
                     is_last ? "" : element->bit_select(bit % element->width));
}

std::vector<std::string> Shape::selects(std::size_t first, std::size_t end) const {
  if (first == 0 && end == width) return {""};
  std::vector<std::string> found;
  const std::size_t each = element->width;
  while (first < end) {
    const std::size_t place = first / each;
    const std::size_t whole = first % each == 0 ? (end - first) / each : 0;
    if (whole > 1 || (whole == 1 && each == 1)) {
      found.push_back(fmt::format("[{}:{}]", index_at(place + whole - 1), index_at(place)));
      first += whole * each;
      continue;
    }
    const std::size_t stop = std::min(end, (place + 1) * each);
    for (const std::string& inner : element->selects(first % each, stop - place * each))
      found.push_back(fmt::format("[{}]{}", index_at(place), inner));
    first = stop;
  }
  return found;
}

const ShapePtr& word_of(const ShapePtr& shape) { return shape->is_unpacked_array ? word_of(shape->element) : shape; }

std::size_t address_at(const Shape& shape, std::size_t position) {
  if (!shape.is_unpacked_array) return 0;
  const std::size_t each = shape.element->width / word_of(shape.element)->width;
  return shape.position(position / each) * each + address_at(*shape.element, position % each);
}

}  // namespace hs
