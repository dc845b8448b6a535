#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace hs {

struct Shape;
using ShapePtr = std::shared_ptr<const Shape>;

/// How the bits of a hardware value are grouped and numbered: as a vector, an array or a structure.
///
/// As in SystemVerilog, the element at the right bound, and the last member, have the least significant bits.
struct Shape {
  struct Member {
    std::string name;
    ShapePtr shape;
    std::size_t offset = 0;
  };
  /// An element of unpacked arrays that is none itself.
  struct Word {
    std::string indices;  ///< As in "[2][0]".
    std::size_t offset = 0;
  };

  static ShapePtr bit();
  /// Numbered from `width - 1` down to 0.
  static ShapePtr vector(std::size_t width, bool is_signed = false);
  /// Null if its bits are too many to count.
  static ShapePtr array(ShapePtr element, std::int64_t left, std::int64_t right, bool is_packed,
                        bool is_signed = false);
  /// Sets the offsets. The members of a union overlap.
  static ShapePtr record(std::vector<Member> members, bool is_union, bool is_signed);

  [[nodiscard]] std::int64_t low() const { return std::min(left, right); }
  [[nodiscard]] bool ascends() const { return left < right; }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(std::max(left, right) - low()) + 1; }
  /// From how far an index is above the lowest, to how many elements are less significant; and back.
  [[nodiscard]] std::size_t position(std::size_t ordinal) const { return ascends() ? size() - 1 - ordinal : ordinal; }
  [[nodiscard]] std::int64_t index_at(std::size_t place) const {
    return low() + static_cast<std::int64_t>(position(place));
  }
  [[nodiscard]] const Member* member(const std::string& name) const;
  /// Its words, by ascending indices. Anything but an unpacked array is one word.
  [[nodiscard]] std::vector<Word> words() const;
  /// The indices of one bit, as in "[1][7]".
  [[nodiscard]] std::string bit_select(std::size_t bit) const;
  /// Selects that together name the bits from `first` up to `end`, as "[3:2]" and "[1][7:4]" do.
  [[nodiscard]] std::vector<std::string> selects(std::size_t first, std::size_t end) const;

  std::size_t width = 1;
  bool is_signed = false;
  bool is_unpacked_array = false;
  bool has_two_states = false;  ///< A local variable then starts as zero, not as `x`.
  ShapePtr element{};           ///< Null only for a bit. A structure is a vector too.
  std::int64_t left = 0;
  std::int64_t right = 0;
  std::vector<Member> members{};
};

/// The shape without its unpacked dimensions.
[[nodiscard]] const ShapePtr& word_of(const ShapePtr& shape);
/// From how many words are less significant than one, to its place among `words`; and back.
[[nodiscard]] std::size_t address_at(const Shape& shape, std::size_t position);

}  // namespace hs
