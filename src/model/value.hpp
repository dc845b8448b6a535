#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/diagnostic.hpp"
#include "model/circuit.hpp"
#include "model/shape.hpp"

namespace hs {

/// A way in which an expression can lack a value, such as a division by zero.
struct Hazard {
  Signal when;
  Span at;
  const char* what;
};

/// A typed value whose bits are signals.
struct Value {
  enum class Kind {
    Boolean,  ///< One bit.
    Scalar,   ///< A symbolic constant where one of `symbols` is true, otherwise the integer in `bits`.
    Word,     ///< `bits`, signed or not.
    Array,    ///< `elements`, indexed from `low`.
    Set,      ///< Those `elements` whose signal in `bits` is true.
    Range,    ///< The integers from `low` to `high`; only as an element of a set.
  };

  static Value boolean(Signal bit);
  static Value integer(std::int64_t number);
  /// From two's complement bits of any width that are known to lie between `low` and `high`.
  static Value integer(Signals number, std::int64_t low, std::int64_t high);
  static Value symbol(const std::string& name);
  static Value word(Signals word_bits, bool has_sign);
  /// A Boolean, a word that keeps the shape, or an array of those.
  static Value shaped(Signals all_bits, const ShapePtr& shape);
  static Value array(std::vector<Value> items, std::int64_t first_index);

  [[nodiscard]] bool is_integer() const { return kind == Kind::Scalar && symbols.empty(); }
  /// The number, if this is an integer or a word and all its bits are constant.
  [[nodiscard]] std::optional<std::int64_t> constant() const;
  /// How the user names the parts of a word.
  [[nodiscard]] ShapePtr shape() const { return declared ? declared : Shape::vector(bits.size(), is_signed); }
  /// "a Boolean", "an unsigned word[8]", ...
  [[nodiscard]] std::string describe() const;
  /// The same value over other signals.
  [[nodiscard]] Value map(const std::function<Signal(Signal)>& image) const;
  /// Signals that change exactly when the value does.
  [[nodiscard]] Signals identity(Circuit& circuit) const;
  /// Every signal that the value is made of.
  [[nodiscard]] Signals signals() const;

  Kind kind = Kind::Boolean;
  bool is_signed = false;
  Signals bits;
  std::int64_t low = 0;
  std::int64_t high = 0;
  std::map<std::string, Signal> symbols;
  std::vector<Value> elements;
  std::vector<Hazard> hazards;
  ShapePtr declared;  ///< Of a word of a design.
};

/// What a value is in one state.
struct Reading {
  enum class Kind { Boolean, Number, Text };

  bool operator==(const Reading&) const = default;

  Kind kind = Kind::Text;
  std::string text;  ///< TRUE or FALSE, decimal digits, a symbolic constant, or 0x... for a very wide word.
};

[[nodiscard]] Reading read_value(const Value& value, const std::function<bool(Signal)>& holds);
/// True where the value, which is no array or set, reads as `reading`.
Signal reads_as(Circuit& circuit, const Value& value, const Reading& reading);

}  // namespace hs
