#pragma once

#include "logic/syntax.hpp"
#include "model/value.hpp"

namespace hs {

/// NuSMV's operators on typed values, as circuits. Each throws InputError at `at` on a type error.
///
/// A result carries only the hazards that the operation itself adds; the caller passes on those of the operands.
class Operations {
public:
  /// `lenient` is for formulas, where 0 and 1 may stand for Booleans and an integer may meet a word.
  Operations(Circuit& circuit, const Span& at, bool lenient) : circuit_(circuit), at_(at), lenient_(lenient) {}

  [[nodiscard]] Signal truth(const Value& value) const;
  [[nodiscard]] std::int64_t constant(const Value& value) const;
  [[nodiscard]] std::size_t width(std::int64_t bit_count) const;

  /// `& | xor <-> ->`, on Booleans or bit by bit on words.
  Value logical(Op op, const Value& left, const Value& right);
  Signal equal(const Value& a, const Value& b);
  Signal less(const Value& a, const Value& b);
  /// `+ - * / mod`
  Value arithmetic(Op op, const Value& left, const Value& right);
  Value shift(Op op, const Value& word, const Value& amount);
  [[nodiscard]] Value concatenate(const Value& high, const Value& low) const;
  [[nodiscard]] Value slice(const Value& word, std::int64_t high, std::int64_t low) const;
  Value select(const Value& array, const Value& index);
  /// Neither value is a set.
  Value choose(Signal condition, const Value& high, const Value& low);
  /// Adds a value or the elements of a set to `set`, where `guard` holds.
  void insert(Value& set, const Value& more, Signal guard);
  /// `part in whole`
  Signal includes(const Value& whole, const Value& part);
  Value call(const std::string& function, const std::vector<Value>& args);
  /// 0ud8_255, 0sb_101, #b101, 7'h33, ...
  [[nodiscard]] Value word_constant(std::string_view text) const;

private:
  [[noreturn]] void mismatch(const Value& a, const Value& b) const;
  void expect_word(const Value& value) const;
  /// Two numbers as two's complement bits of one width.
  [[nodiscard]] std::pair<Signals, Signals> aligned(const Value& a, const Value& b) const;
  /// In a formula, a constant in the type of `like`, if it fits there. Otherwise the value itself.
  [[nodiscard]] Value fitted(const Value& value, const Value& like) const;
  /// Both, with a constant fitted to the other.
  [[nodiscard]] std::pair<Value, Value> matched(const Value& a, const Value& b) const;
  [[nodiscard]] Value verilog_constant(std::string_view text) const;
  [[nodiscard]] Value as_word(const Value& value, const Value& like) const;
  Signal is_symbolic(const Value& scalar);
  Value integer_arithmetic(Op op, const Value& a, const Value& b);
  Value apply(Op op, const Signals& a, const Signals& b, bool is_signed);
  Value convert(const std::string& function, const Value& value);
  [[nodiscard]] Value resize(const std::string& function, const Value& value, std::int64_t amount) const;

  Circuit& circuit_;
  Span at_;
  bool lenient_;
};

/// Adds hazards, each only where `guard` holds.
void add_hazards(Circuit& circuit, std::vector<Hazard>& to, const std::vector<Hazard>& more, Signal guard = kTrue);
/// Joins the hazards that have one place in the source.
void merge_hazards(Circuit& circuit, std::vector<Hazard>& hazards);
Signal any_hazard(Circuit& circuit, const std::vector<Hazard>& hazards);

}  // namespace hs
