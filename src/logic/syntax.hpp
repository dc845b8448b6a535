#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/diagnostic.hpp"

namespace hs {

// clang-format off
enum class Op : std::uint8_t {
  True, False, Number, WordConstant, Name,
  Member,  ///< args[0].text
  Index,   ///< args[0][args[1]], which is also how a formula names a trace
  Slice, Call, NextState, Case, SetOf, ArrayOf, Range, Union, In,
  Not, And, Or, Xor, Iff, Implies,
  Equal, Unequal, Less, AtMost, Greater, AtLeast,
  Negate, Plus, Minus, Times, Divide, Modulo, ShiftLeft, ShiftRight, Concatenate,
  When,     ///< A stream: the data, then the condition.
  Context,  ///< The traces are in `subscript`.
  Next, Eventually, Always, Until, Release, WeakUntil,
  Yesterday, WeakYesterday, Once, Historically, Since, Triggered,
};
// clang-format on

constexpr bool is_future(Op op) { return op >= Op::Next && op <= Op::WeakUntil; }
constexpr bool is_past(Op op) { return op >= Op::Yesterday; }

/// An expression or a formula as written. A chain of one left-associative operator is one node.
/// The operands of a case are condition, value, condition, value, ...
struct Expr {
  Op op = Op::True;
  bool parenthesised = false;
  std::uint32_t depth = 1;
  std::int64_t number = 0;
  std::string text;
  std::vector<Expr> args;
  std::vector<Expr> subscript;  ///< The stutter set of a temporal operator.
  Span span;
};

/// How much later than a lasso the past operators on it start to repeat.
struct PastDepth {
  /// The length that takes in all lassos of `bound` states, with the values of the operators.
  [[nodiscard]] std::size_t length_for(std::size_t bound) const { return bound * (rounds + 1) + steps; }
  /// The greatest bound that a length takes in.
  [[nodiscard]] std::size_t bound_for(std::size_t length) const {
    return (length - std::min(length, steps)) / (rounds + 1);
  }
  void cover(const PastDepth& other) { *this = {std::max(steps, other.steps), std::max(rounds, other.rounds)}; }
  void cover(const Expr& expr) {
    PastDepth own;
    for (const Expr& operand : expr.args) own.cover(operand);
    if (is_past(expr.op)) ++(expr.op <= Op::WeakYesterday ? own.steps : own.rounds);
    cover(own);
  }

  std::size_t steps = 0;   ///< One for each `Y` inside another.
  std::size_t rounds = 0;  ///< Of the loop: one for each `S` inside another.
};

struct QuantifierSyntax {
  enum class Kind : std::uint8_t { Trace, Proposition, Trajectory };

  bool universal = true;
  std::string name;
  Span span;
  Kind kind = Kind::Trace;
};

struct SentenceSyntax {
  /// They come last in the prefix.
  [[nodiscard]] bool has_trajectories() const { return prefix.back().kind == QuantifierSyntax::Kind::Trajectory; }

  std::vector<QuantifierSyntax> prefix;
  Expr body;
  PastDepth replaced{};  ///< Of the past operators that the model has taken over.
};

}  // namespace hs
