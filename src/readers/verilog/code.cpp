#include "readers/verilog/code.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "readers/words/builder.hpp"

namespace hs::verilog {

using Kind = Expression::Kind;

Expression constant(Nets bits, ShapePtr shape) { return {Kind::Constant, std::move(shape), {}, std::move(bits)}; }

Expression integer(std::int64_t value) {
  static const ShapePtr shape = Shape::vector(32, true);
  return constant(words::number(value, shape->width), shape);
}

Expression string_constant(std::string_view text) {
  Nets bits(8 * std::max<std::size_t>(text.size(), 1));
  for (std::size_t i = 0; i < 8 * text.size(); ++i)
    bits[i] = static_cast<unsigned char>(text[text.size() - 1 - i / 8]) >> i % 8 & 1U;
  return constant(bits, Shape::vector(bits.size()));
}

std::string characters(const Nets& bits) {
  std::string text((bits.size() + 7) / 8, '\0');
  for (std::size_t i = 0; i < bits.size(); ++i) {
    char& byte = text[text.size() - 1 - i / 8];
    if (bits[i] == words::kOne) byte = static_cast<char>(byte | 1 << i % 8);
  }
  std::erase(text, '\0');
  return text;
}

Expression converted(Expression value, ShapePtr shape, bool extends_sign) {
  Expression result{Kind::Resize, std::move(shape), list_of(std::move(value))};
  result.flag = extends_sign;
  return result;
}

Expression operate(Operation operation, ShapePtr shape, std::vector<Expression> operands) {
  Expression result{Kind::Operate, std::move(shape), std::move(operands)};
  result.operation = operation;
  return result;
}

Expression truth(Expression value) { return operate(Operation::AnyOf, Shape::bit(), list_of(std::move(value))); }

Expression negation(Expression value) { return operate(Operation::NoneOf, Shape::bit(), list_of(std::move(value))); }

Expression conjunction(Expression left, Expression right) {
  return operate(Operation::Both, Shape::bit(), list_of(std::move(left), std::move(right)));
}

Expression disjunction(Expression left, Expression right) {
  return negation(conjunction(negation(std::move(left)), negation(std::move(right))));
}

Expression match(Matching matching, std::vector<Expression> operands) {
  Expression result{Kind::Match, Shape::bit(), std::move(operands)};
  result.matching = matching;
  return result;
}

Expression selection(Expression array, Expression index, std::int64_t bias, ShapePtr shape) {
  return {Kind::Select, std::move(shape), list_of(std::move(array), std::move(index)), {}, 0, bias};
}

Expression share_of(const Expression& whole, std::size_t first, std::size_t width) {
  std::size_t end = 0;
  for (const Expression& part : whole.operands) end += part.width();
  if (whole.kind != Kind::Concatenate || end != whole.width())
    return {Kind::Member, Shape::vector(width), {whole}, {}, first};
  Expression result{Kind::Concatenate, Shape::vector(width)};
  for (const Expression& part : whole.operands) {
    const std::size_t start = end - part.width();
    const std::size_t from = std::max(start, first);
    const std::size_t to = std::min(std::exchange(end, start), first + width);
    if (from < to) result.operands.push_back(share_of(part, from - start, to - from));
  }
  return result;
}

Expression assignment(Expression target, Expression value, bool is_nonblocking) {
  const ShapePtr shape = target.shape;
  const bool is_signed = value.is_signed();
  if (value.width() != shape->width) value = converted(std::move(value), shape, is_signed);
  Expression result{Kind::Assign, shape, list_of(std::move(target), std::move(value))};
  result.flag = is_nonblocking;
  return result;
}

Expression updated(Expression assignment) {
  if (!has_effects(assignment.operands[0])) return assignment;
  const ShapePtr shape = assignment.shape;
  return unsupported("the target of a compound assignment cannot have a call or an assignment in it", shape,
                     list_of(std::move(assignment)));
}

bool has_effects(const Expression& expression) {
  return expression.kind == Kind::Assign || expression.kind == Kind::Call ||
         std::any_of(expression.operands.begin(), expression.operands.end(), has_effects);
}

Expression unsupported(std::string why, ShapePtr shape, std::vector<Expression> inner) {
  Expression result{Kind::Unsupported, shape ? std::move(shape) : Shape::bit(), std::move(inner)};
  result.text = std::move(why);
  return result;
}

Statement evaluation(Expression expression, Place place) {
  return {Statement::Kind::Evaluate, std::move(place), list_of(std::move(expression))};
}

Statement counted_loop(const Expression& counter, Expression first, Expression last, bool counts_up, Statement body) {
  const Place place = body.place;
  Expression goes_on =
      operate(counts_up ? Operation::AtMost : Operation::AtLeast, Shape::bit(), list_of(counter, std::move(last)));
  Expression next = operate(Operation::Add, counter.shape, list_of(counter, integer(counts_up ? 1 : -1)));
  Statement loop{Statement::Kind::Loop, place, list_of(std::move(goes_on)),
                 list_of(std::move(body), evaluation(assignment(counter, std::move(next)), place))};
  return {Statement::Kind::Block,
          place,
          {},
          list_of(evaluation(assignment(counter, std::move(first)), place), std::move(loop))};
}

Statement repetition(const Expression& counter, const Expression& last, Expression times, Statement body) {
  const Place place = body.place;
  return {Statement::Kind::Block,
          place,
          {},
          list_of(evaluation(assignment(last, std::move(times)), place),
                  counted_loop(counter, integer(1), last, true, std::move(body)))};
}

Statement gate(const std::string& name, std::vector<Expression> terminals, std::size_t outputs, const Place& place) {
  const auto is = [&](std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  const bool is_buffer = is({"buf", "not"});
  const bool is_tristate = is({"bufif0", "bufif1", "notif0", "notif1"}) && terminals.size() == 3;
  const bool is_known =
      terminals.size() > outputs && (is_buffer || is_tristate || is({"and", "nand", "or", "nor", "xor", "xnor"}));
  std::vector<Expression> inputs;
  for (std::size_t i = outputs; i < terminals.size(); ++i)
    inputs.push_back(converted(terminals[i], Shape::bit(), false));

  Expression value = is_known ? inputs[0] : unsupported("the primitive '" + name + "' is not supported");
  const Operation joins = name.ends_with("and") ? Operation::And : name[0] == 'x' ? Operation::Xor : Operation::Or;
  for (std::size_t i = 1; !is_tristate && i < inputs.size(); ++i)
    value = operate(joins, Shape::bit(), list_of(std::move(value), inputs[i]));
  if (name[0] == 'n' || name == "xnor") value = operate(Operation::Not, Shape::bit(), list_of(std::move(value)));
  if (is_tristate) {
    value = {Kind::Conditional, Shape::bit(),
             list_of(inputs[1], std::move(value), constant({words::kFloating}, Shape::bit()))};
    if (name.ends_with('0')) std::swap(value.operands[1], value.operands[2]);
  }
  Statement all{Statement::Kind::Evaluate, place};
  for (std::size_t i = 0; i < outputs; ++i) all.expressions.push_back(assignment(std::move(terminals[i]), value));
  return all;
}

bool is_message(std::string_view task) {
  constexpr std::array kStarts{"$display", "$write",   "$strobe",     "$monitor",       "$fdisplay",
                               "$fwrite",  "$fstrobe", "$fmonitor",   "$fflush",        "$fclose",
                               "$info",    "$warning", "$error",      "$fatal",         "$finish",
                               "$stop",    "$dump",    "$timeformat", "$printtimescale"};
  return std::any_of(kStarts.begin(), kStarts.end(), [&](std::string_view start) { return task.starts_with(start); });
}

}  // namespace hs::verilog
