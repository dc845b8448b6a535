#include "readers/expression/interpreter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/budget.hpp"
#include "base/limits.hpp"
#include "readers/expression/tokens.hpp"

namespace hs {

using Kind = Value::Kind;

Value Interpreter::value(const Expr& expr) {
  const Nesting nesting(depth_, expr.span);
  try {
    Value result = interpret(expr);
    merge_hazards(circuit_, result.hazards);
    return result;
  } catch (const TooLarge&) {
    throw InputError(expr.span, fmt::format("this takes the circuit past the limit of {} gates", limits::kModelGates));
  }
}

Value Interpreter::compute(const Expr& expr) {
  if (expr.op == Op::When)
    throw InputError(expr.span,
                     "a stream can only be compared with one on another trace, as in (d when v)[x] = (d when v)[y]");
  if (is_future(expr.op) || is_past(expr.op) || expr.op == Op::Context || expr.op == Op::NextState) {
    throw InputError(expr.span, "this operator is not allowed here");
  }
  std::vector<Value> args;
  args.reserve(expr.args.size());
  for (const Expr& arg : expr.args) args.push_back(value(arg));
  if (expr.op == Op::Case) return cases(expr, args);
  const bool junctor = expr.op == Op::And || expr.op == Op::Or || expr.op == Op::Implies;
  const auto is_wide = [](const Value& arg) { return arg.kind == Kind::Word && arg.bits.size() > 1; };
  if (junctor && (args[0].kind != Kind::Word || args[1].kind != Kind::Word) &&
      !(lenient_ && std::any_of(args.begin(), args.end(), is_wide)))
    return junction(expr, args);
  if (expr.op == Op::ArrayOf) {
    Operations ops = operations(expr);
    std::size_t size = 0;
    for (const Value& item : args) size += ops.choose(kTrue, item, args[0]).signals().size();
    if (size > limits::kDeclarations) throw InputError(expr.span, "this array is larger than the limit");
    return Value::array(std::move(args), 0);
  }
  Value result = strict(expr, args);
  for (const Value& arg : args) {
    add_hazards(circuit_, result.hazards, arg.hazards);
    for (const Value& item : arg.elements) add_hazards(circuit_, result.hazards, item.hazards);
  }
  return result;
}

Value Interpreter::element(const Expr& at, const Value& array, const Value& index) {
  Value result = operations(at).select(array, index);
  add_hazards(circuit_, result.hazards, array.hazards);
  add_hazards(circuit_, result.hazards, index.hazards);
  return result;
}

// As in NuSMV, an operand that settles a junction hides the hazards of the others.
Value Interpreter::junction(const Expr& expr, const std::vector<Value>& args) {
  Signals operands;
  Signals settling;
  std::vector<Hazard> hazards;
  for (std::size_t i = 0; i < args.size(); ++i) {
    const bool negated = expr.op == Op::Or || (expr.op == Op::Implies && i == 1);
    operands.push_back(operations(expr.args[i]).truth(args[i]) ^ negated);
    settling.push_back(circuit_.both(!operands.back(), !any_hazard(circuit_, args[i].hazards)));
    add_hazards(circuit_, hazards, args[i].hazards);
  }
  Value result = Value::boolean(circuit_.all(operands) ^ (expr.op != Op::And));
  if (!hazards.empty()) add_hazards(circuit_, result.hazards, hazards, !circuit_.any(settling));
  return result;
}

Value Interpreter::cases(const Expr& expr, const std::vector<Value>& args) {
  const bool is_set = std::any_of(args.begin(), args.end(), [](const Value& arg) { return arg.kind == Kind::Set; });
  Value result;
  std::vector<Hazard> hazards;
  Signals conditions;
  Signal reached = kTrue;
  for (std::size_t i = 0; i < args.size(); i += 2) {
    conditions.push_back(operations(expr.args[i]).truth(args[i]));
    const Signal taken = circuit_.both(reached, conditions.back());
    add_hazards(circuit_, hazards, args[i].hazards, reached);
    add_hazards(circuit_, hazards, args[i + 1].hazards, taken);
    if (is_set) operations(expr.args[i + 1]).insert(result, args[i + 1], taken);
    reached = circuit_.both(reached, !conditions.back());
  }
  if (!is_set) {
    result = args.back();
    for (std::size_t i = conditions.size() - 1; i-- > 0;) {
      result = operations(expr.args[2 * i + 1]).choose(conditions[i], args[2 * i + 1], result);
    }
  }
  hazards.push_back({reached, expr.span, "fall off a case"});
  result.hazards = std::move(hazards);
  return result;
}

Value Interpreter::strict(const Expr& expr, const std::vector<Value>& args) {
  Operations ops = operations(expr);
  Value result;
  switch (expr.op) {
    case Op::True:
    case Op::False: return Value::boolean(Signal::constant(expr.op == Op::True));
    case Op::Number: return Value::integer(expr.number);
    case Op::WordConstant: return ops.word_constant(expr.text);
    case Op::Call: return ops.call(expr.text, args);
    case Op::Slice: return ops.slice(args[0], ops.constant(args[1]), ops.constant(args[2]));
    case Op::Not:
      if (args[0].kind != Kind::Word) return Value::boolean(!ops.truth(args[0]));
      return Value::word(args[0].bits, args[0].is_signed).map([](Signal bit) { return !bit; });
    case Op::Negate:
      result =
          args[0].kind == Kind::Word ? Value::word(Signals(args[0].bits.size()), args[0].is_signed) : Value::integer(0);
      return ops.arithmetic(Op::Minus, result, args[0]);
    case Op::SetOf:
    case Op::Union:
      for (const Value& arg : args) ops.insert(result, arg, kTrue);
      return result;
    case Op::Range: {
      Value range;
      range.kind = Kind::Range;
      range.low = ops.constant(args[0]);
      range.high = ops.constant(args[1]);
      if (range.low > range.high) throw InputError(expr.span, "this range is empty");
      ops.insert(result, range, kTrue);
      return result;
    }
    default: break;
  }
  std::vector<Hazard> hazards;
  result = args[0];
  for (std::size_t i = 1; i < args.size(); ++i) {
    result = binary(expr, result, args[i]);
    add_hazards(circuit_, hazards, result.hazards);
  }
  result.hazards = std::move(hazards);
  return result;
}

Value Interpreter::binary(const Expr& expr, const Value& a, const Value& b) {
  Operations ops = operations(expr);
  switch (expr.op) {
    case Op::Equal: return Value::boolean(ops.equal(a, b));
    case Op::Unequal: return Value::boolean(!ops.equal(a, b));
    case Op::Less: return Value::boolean(ops.less(a, b));
    case Op::AtLeast: return Value::boolean(!ops.less(a, b));
    case Op::Greater: return Value::boolean(ops.less(b, a));
    case Op::AtMost: return Value::boolean(!ops.less(b, a));
    case Op::In: return Value::boolean(ops.includes(b, a));
    case Op::ShiftLeft:
    case Op::ShiftRight: return ops.shift(expr.op, a, b);
    case Op::Concatenate: return ops.concatenate(a, b);
    case Op::Plus:
    case Op::Minus:
    case Op::Times:
    case Op::Divide:
    case Op::Modulo: return ops.arithmetic(expr.op, a, b);
    default: return ops.logical(expr.op, a, b);
  }
}

}  // namespace hs
