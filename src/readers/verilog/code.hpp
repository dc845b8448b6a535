#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/place.hpp"
#include "readers/words/word_netlist.hpp"

/// Verilog's expressions and statements after elaboration: names are resolved, and every width and sign is explicit.
namespace hs::verilog {

using words::Net;
using words::Nets;
using words::Operation;

/// How a case compares its labels: which unknown bits match anything.
enum class Matching : std::uint8_t { Exact, Floating, Unknown, UnknownInLabel };

struct Expression {
  enum class Kind : std::uint8_t {
    Constant,     ///< `bits`
    Variable,     ///< Number `index`.
    Select,       ///< Elements of the first operand, whose lowest index is the second plus `bias`.
    Member,       ///< The bits of the operand from `index`.
    Concatenate,  ///< The most significant first; all that, as often as fills the shape.
    Resize,       ///< Cuts, or extends with the sign if `flag`.
    Operate,      ///< `operation`
    Conditional,  ///< The test, then its two values.
    Match,        ///< True if the first operand matches one of the others, by `matching`.
    Range,        ///< The two ends, as a label.
    Assign,       ///< A target and a value; nonblocking if `flag`.
    Postfix,      ///< The target of its operand, an assignment, as it was before that.
    Call,         ///< Of function `index`: its inputs, then an assignment for each output.
    System,       ///< The system function `text`.
    Unsupported,  ///< `text` says why. The operands are only there for what they assign.
  };

  [[nodiscard]] std::size_t width() const { return shape->width; }
  [[nodiscard]] bool is_signed() const { return shape->is_signed; }

  Kind kind = Kind::Constant;
  ShapePtr shape = Shape::bit();
  std::vector<Expression> operands{};
  Nets bits{};
  std::size_t index = 0;
  std::int64_t bias = 0;
  Operation operation = Operation::Copy;
  Matching matching = Matching::Exact;
  bool flag = false;
  bool is_delayed = false;  ///< Of an assignment.
  std::string text{};
};

/// An assumption over a fixed number of cycles, as in `a ##1 b |=> c`.
struct Property {
  struct Step {
    std::size_t delay = 0;  ///< The cycles since the step before.
    Expression condition;
    bool is_premise = false;  ///< Where it is false the attempt ends, and has not failed.
  };

  std::vector<Step> steps;
  bool is_concurrent = false;         ///< It reads the values from before any assignment of the step.
  bool ends_eventually = false;       ///< The last step may wait for any time, but not for ever.
  std::vector<Expression> disable{};  ///< The conditions of `disable iff`.
};

struct Event {
  enum class Edge : std::uint8_t { Any, Rising, Falling };

  Edge edge = Edge::Any;
  Expression signal;
};

struct Statement {
  enum class Kind : std::uint8_t {
    Block,     ///< The children in order. With a `label` it can be left.
    Leave,     ///< Goes to the end of the block with that `label`.
    Evaluate,  ///< The expressions, for what they assign.
    Declare,   ///< The local variable in the expression gets its default value.
    If,        ///< A condition, and a child for each outcome.
    Case,      ///< A selector, and a child for each item. An item's expressions are its labels; the default has none.
    Item,      ///< One child.
    Loop,      ///< While the condition holds, the first child and then the second.
    Assume,    ///< `property`, on the clock among `events` if there is one.
    Load,      ///< `$readmemh` or `$readmemb`, by `text`: a file, an array and up to two addresses.
    Unsupported,  ///< `text` says why. The rest is only there for what it assigns or assumes.
  };

  Kind kind = Kind::Block;
  Place place{};
  std::vector<Expression> expressions{};
  std::vector<Statement> children{};
  std::size_t label = 0;
  Matching matching = Matching::Exact;
  Property property{};
  std::vector<Event> events{};
  std::string text{};
};

inline constexpr const char* kDelayRefusal =
    "a statement that waits is not supported, as a step is a clock cycle; only assignments may have a delay, as in q "
    "<= #1 d";

/// Moves its arguments into a vector, which a braced list would copy.
template <class T, class... More>
std::vector<T> list_of(T first, More... more) {
  std::vector<T> all;
  all.reserve(1 + sizeof...(more));
  all.push_back(std::move(first));
  (all.push_back(std::move(more)), ...);
  return all;
}

[[nodiscard]] Expression constant(Nets bits, ShapePtr shape);
/// Signed, of 32 bits.
[[nodiscard]] Expression integer(std::int64_t value);
[[nodiscard]] Expression string_constant(std::string_view text);
/// The characters that a constant holds.
[[nodiscard]] std::string characters(const Nets& bits);
[[nodiscard]] Expression converted(Expression value, ShapePtr shape, bool extends_sign);
[[nodiscard]] Expression operate(Operation operation, ShapePtr shape, std::vector<Expression> operands);
/// One bit: whether the value is not zero.
[[nodiscard]] Expression truth(Expression value);
[[nodiscard]] Expression negation(Expression value);
/// `&&` and `||`
[[nodiscard]] Expression conjunction(Expression left, Expression right);
[[nodiscard]] Expression disjunction(Expression left, Expression right);
/// `===` and its like.
[[nodiscard]] Expression match(Matching matching, std::vector<Expression> operands);
[[nodiscard]] Expression selection(Expression array, Expression index, std::int64_t bias, ShapePtr shape);
/// Bits of a value or a target.
[[nodiscard]] Expression share_of(const Expression& whole, std::size_t first, std::size_t width);
/// Converts the value to the target's width, by its own sign.
[[nodiscard]] Expression assignment(Expression target, Expression value, bool is_nonblocking = false);
/// An assignment whose value reads its target again, as in `a += b`. Refused if the target has effects of its own.
[[nodiscard]] Expression updated(Expression assignment);
[[nodiscard]] bool has_effects(const Expression& expression);
[[nodiscard]] Expression unsupported(std::string why, ShapePtr shape = nullptr, std::vector<Expression> inner = {});
[[nodiscard]] Statement evaluation(Expression expression, Place place);
/// Runs `body` while the counter, a signed integer, goes from `first` up or down to `last`.
[[nodiscard]] Statement counted_loop(const Expression& counter, Expression first, Expression last, bool counts_up,
                                     Statement body);
/// `repeat`, on two counters of its own.
[[nodiscard]] Statement repetition(const Expression& counter, const Expression& last, Expression times, Statement body);
/// The assignments of a gate such as `nand`, whose first terminals are its outputs.
[[nodiscard]] Statement gate(const std::string& name, std::vector<Expression> terminals, std::size_t outputs,
                             const Place& place);
/// True for the system tasks that only print, stop or steer a simulator.
[[nodiscard]] bool is_message(std::string_view task);

}  // namespace hs::verilog
