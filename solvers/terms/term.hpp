#pragma once

#include <bitset>
#include <cstdint>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/interner.hpp"

namespace hs::terms {

using Number = std::uint64_t;
/// A word of 1 to 64 bits, as a node of `Terms`. A condition is a word of one bit.
enum class Term : std::uint32_t {};
using TermList = std::vector<Term>;
inline constexpr Term kNo{0};
inline constexpr Term kYes{1};

inline constexpr std::size_t kMostVariables = 256;
/// These two go by the index of a variable.
using Variables = std::bitset<kMostVariables>;
using Values = std::vector<Number>;

constexpr Number all_ones(std::size_t width) { return ~Number{0} >> (64 - width); }
/// In two's complement.
constexpr bool is_negative(Number number, std::size_t width) { return (number >> (width - 1) & 1U) != 0; }
constexpr Number magnitude(Number number, std::size_t width) {
  return (is_negative(number, width) ? -number : number) & all_ones(width);
}
/// Of an odd number modulo 2^64, by Newton's iteration.
constexpr Number inverse(Number odd) {
  Number result = odd;
  for (int correct = 3; correct < 64; correct *= 2) result *= 2 - odd * result;
  return result;
}

struct Node {
  enum class Kind : std::uint8_t {
    Variable,  ///< Its number is its index.
    Sum,       ///< Of the operands times their numbers, and a last number. A constant has no operands.
    Product,
    Quotient,  ///< Without sign, and all ones for a divisor of zero.
    And,
    Xor,
    Choice,  ///< The second operand if the first holds, else the third.
    Slice,   ///< From the bit of the first number on, as many as the second, and then zeros.
    IsZero,
    Less,  ///< Without sign.
  };

  Kind kind;
  std::size_t width;
  TermList operands;
  std::vector<Number> numbers;
  Variables variables{};
};
using Kind = Node::Kind;

/// A term times a coefficient.
using Summand = std::pair<Term, Number>;

/// Hash-consed terms on words, in which sums and products are polynomials modulo a power of two, multiplied out and
/// sorted. So `(i + 1) * s` and `s + s * i` are one node. Whatever adds a node may throw TooLarge.
class Terms {
public:
  Terms();

  Term variable(std::string name, std::size_t width);
  Term constant(Number value, std::size_t width);
  Term sum(std::size_t width, std::vector<Summand> summands, Number constant = 0);
  Term plus(Term a, Term b) { return sum(width(a), {{a, 1}, {b, 1}}); }
  Term minus(Term a, Term b) { return sum(width(a), {{a, 1}, {b, -Number{1}}}); }
  Term scaled(Term a, Number factor) { return sum(width(a), {{a, factor}}); }
  Term times(Term a, Term b);
  Term quotient(Term a, Term b);
  Term invert(Term a) { return sum(width(a), {{a, -Number{1}}}, -Number{1}); }
  Term both(Term a, Term b);
  Term either(Term a, Term b) { return invert(both(invert(a), invert(b))); }
  Term all(const TermList& conditions);
  Term exclusive(const TermList& operands);
  Term choose(Term condition, Term high, Term low);
  /// So many bits from `low` on, filled up with zeros to the width.
  Term slice(Term a, std::size_t low, std::size_t count, std::size_t width);
  Term is_zero(Term a);
  Term equal(Term a, Term b) { return is_zero(minus(a, b)); }
  Term less(Term a, Term b);
  Term at_most(Term a, Term b) { return invert(less(b, a)); }
  /// With its top bit flipped, which turns the order with sign into the one without.
  Term biased(Term a) { return plus(a, constant(Number{1} << (width(a) - 1), width(a))); }
  /// The same operation on other operands.
  Term rebuild(Term term, const TermList& operands);

  /// The reference stays valid.
  const Node& operator[](Term term) const { return *nodes_[static_cast<std::size_t>(term)]; }
  [[nodiscard]] std::size_t width(Term term) const { return (*this)[term].width; }
  [[nodiscard]] bool is(Term term, Kind kind) const { return (*this)[term].kind == kind; }
  [[nodiscard]] std::optional<Number> constant_of(Term term) const;
  /// The summands and the constant of any term.
  [[nodiscard]] std::pair<std::vector<Summand>, Number> polynomial(Term term) const;
  /// Two terms whose difference it is; the first has the summands that are added.
  std::pair<Term, Term> as_difference(Term term);
  /// `c`, if the term is `invert(c)` for a condition.
  [[nodiscard]] std::optional<Term> denied(Term term) const;
  /// Appends those that the list lacks; none for `kYes`.
  void add_conjuncts(Term condition, TermList& to) const;
  /// The distinct nodes under the roots, operands first.
  [[nodiscard]] TermList below(TermList roots) const;
  [[nodiscard]] Variables variables_of(const TermList& list) const;
  [[nodiscard]] TermList listed(const Variables& set) const;

  [[nodiscard]] std::size_t index(Term variable) const { return (*this)[variable].numbers[0]; }
  [[nodiscard]] const std::string& name(Term variable) const { return names_[index(variable)]; }
  [[nodiscard]] bool mentions(Term term, Term variable) const { return (*this)[term].variables[index(variable)]; }
  [[nodiscard]] std::size_t variable_count() const { return variables_.size(); }

  /// Variables past the end of `values` are zero.
  [[nodiscard]] Number value(Term term, const Values& values) const;
  [[nodiscard]] bool hold(const TermList& conditions, const Values& values) const;

private:
  Term intern(Node node);
  Term monomial(Term a, Term b);
  /// The low bits of a term, computed at that width; nothing if they depend on higher ones.
  std::optional<Term> narrowed(Term a, std::size_t width);
  [[nodiscard]] Number evaluate(Term term, const Values& values) const;

  std::vector<std::unique_ptr<const Node>> nodes_;
  Interner<std::vector<Number>> numbers_;
  std::vector<Number> key_;
  std::map<std::pair<Term, std::size_t>, Term> narrowed_;
  TermList variables_;
  std::vector<std::string> names_;
  mutable std::uint64_t evaluations_ = 0;
  mutable std::vector<std::pair<std::uint64_t, Number>> evaluated_;  ///< By node: when last, and to what.
};

}  // namespace hs::terms
