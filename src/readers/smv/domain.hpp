#pragma once

#include "readers/expression/operations.hpp"

namespace hs::smv {

/// The values of a variable, and how they are stored in bits.
///
/// Integers are stored as themselves, less the leading bits that all share, so that comparisons read latches
/// directly. An enumeration with symbols is stored as an index into its sorted members.
class Domain {
public:
  Domain() = default;  ///< Boolean.
  static Domain range(std::int64_t low, std::int64_t high);
  static Domain enumeration(std::vector<std::int64_t> numbers, std::vector<std::string> symbols);
  static Domain word(std::size_t width, bool is_signed);

  struct Encoded {
    Signals bits;
    Signal fits;
  };

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::string text() const;
  /// True where `bits` stand for a value.
  Signal valid(Circuit& circuit, const Signals& bits) const;
  /// `bits` where they are valid, else some value.
  Signals clamp(Circuit& circuit, const Signals& bits) const;
  Value decode(Circuit& circuit, const Signals& bits) const;
  /// `value` is no set. A range gives its least member that lies in the domain.
  Encoded encode(Circuit& circuit, const Value& value, const Span& at) const;
  /// True iff every member of the range lies in the domain.
  [[nodiscard]] bool covers(const Value& range) const;
  /// True iff `set` is constant and holds exactly the values of the domain.
  [[nodiscard]] bool equals(const Value& set) const;

private:
  [[nodiscard]] bool is_indexed() const { return !symbols_.empty(); }
  [[nodiscard]] std::uint64_t members_within(std::int64_t low, std::int64_t high) const;
  Signal holds_number(Circuit& circuit, const Value& number) const;

  Value::Kind kind_ = Value::Kind::Boolean;
  bool is_signed_ = false;
  std::size_t width_ = 1;
  std::int64_t low_ = 0;
  std::int64_t high_ = 0;
  std::vector<std::int64_t> numbers_;  ///< Empty for a range without gaps.
  std::vector<std::string> symbols_;
};

}  // namespace hs::smv
