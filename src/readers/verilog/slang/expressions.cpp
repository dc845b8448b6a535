#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "readers/verilog/slang/reader.hpp"
#include "readers/words/builder.hpp"

namespace hs::verilog::slang {
namespace {

using Kind = Expression::Kind;

std::optional<std::int64_t> number(const Expression& expression) {
  return expression.kind == Kind::Constant ? words::number_in(expression.bits, expression.is_signed()) : std::nullopt;
}

/// Like an assignment, but the value stays.
Expression fitted(Expression value, const ShapePtr& shape) {
  const bool is_signed = value.is_signed();
  return converted(std::move(value), shape, is_signed);
}

const std::map<std::string_view, Operation>& binary_operations() {
  // clang-format off
  static const std::map<std::string_view, Operation> operations{
      {"Add", Operation::Add}, {"Subtract", Operation::Subtract}, {"Multiply", Operation::Multiply},
      {"Divide", Operation::Divide}, {"Mod", Operation::Remainder}, {"Power", Operation::Power},
      {"BinaryAnd", Operation::And}, {"BinaryOr", Operation::Or}, {"BinaryXor", Operation::Xor},
      {"BinaryXnor", Operation::Xnor}, {"Equality", Operation::Equal}, {"Inequality", Operation::Unequal},
      {"LessThan", Operation::Less}, {"LessThanEqual", Operation::AtMost}, {"GreaterThan", Operation::Greater},
      {"GreaterThanEqual", Operation::AtLeast}, {"LogicalAnd", Operation::Both},
      {"LogicalShiftLeft", Operation::ShiftLeft}, {"ArithmeticShiftLeft", Operation::ShiftLeft},
      {"LogicalShiftRight", Operation::ShiftRight}, {"ArithmeticShiftRight", Operation::ShiftRightKeepingSign}};
  // clang-format on
  return operations;
}

}  // namespace

void Reader::gather(const Json& node, Statement& into) {
  if (!node.is_structured()) return;
  if (node.contains("assertionKind")) {
    into.children.push_back(assertion(node));
  } else if (node.contains("type") && !node.contains("addr") && !kind(node).empty()) {
    into.expressions.push_back(expression(node));
  } else {
    for (const Json& inner : node) gather(inner, into);
  }
}

Statement Reader::unknown(const Json& node, std::string why) {
  Statement result{Statement::Kind::Unsupported, cursor_.place()};
  result.text = std::move(why);
  for (const Json& inner : node) gather(inner, result);
  return result;
}

std::vector<Expression> Reader::expressions(const Json& nodes, bool are_operands) {
  std::vector<Expression> all;
  for (const Json& node : nodes) {
    // A replication by zero has no bits.
    if (kind(node) != "Replication" || text(node, "type") != "void") all.push_back(expression(node, are_operands));
  }
  return all;
}

Expression Reader::expression(const Json& node, bool is_operand) {
  const std::string& what = kind(node);
  if (what == "Assignment") return assign(node);
  if (what == "ValueRange" && (text(node, "rangeKind") == "Simple" || !node.contains("rangeKind")))
    return {Kind::Range, Shape::bit(),
            list_of(expression(field(node, "left"), true), expression(field(node, "right"), true))};
  const ShapePtr shape = what == "Call" && text(node, "type") == "void" ? Shape::bit() : shape_of(text(node, "type"));
  if (!shape)
    return unsupported(fmt::format("a value of the type '{}' is not supported", text(node, "type")), nullptr,
                       unknown(node, "").expressions);
  // A call that slang can evaluate has no effects, but slang takes each call for the first.
  std::set<std::size_t> visited;
  if (Nets bits = bits_of(text(node, "constant")); bits.size() == shape->width && !has_history(node, visited))
    return constant(std::move(bits), shape);
  return composite(node, shape, is_operand);
}

bool Reader::has_history(const Json& node, std::set<std::size_t>& visited) const {
  if (functions_with_history_.empty() || !node.is_structured()) return false;
  const auto callee = kind(node) == "Call" ? subroutines_.find(linked(node, "subroutine")) : subroutines_.end();
  if (callee != subroutines_.end() && visited.insert(callee->second.index).second &&
      (functions_with_history_.contains(callee->second.index) || has_history(*callee->second.scope->node, visited)))
    return true;
  return std::any_of(node.begin(), node.end(), [&](const Json& child) { return has_history(child, visited); });
}

Expression Reader::composite(const Json& node, const ShapePtr& shape, bool is_operand) {
  const std::string& what = kind(node);
  if (what == "NamedValue" || what == "HierarchicalValue") {
    Expression found = symbol(linked(node, "symbol"), linked_name(node, "symbol"));
    if (found.kind != Kind::Variable) found.shape = shape;
    return found;
  }
  if (what == "LValueReference" && target_ != nullptr) return expression(*target_);
  if (what == "Conversion") return conversion(node, shape, is_operand);
  if (what == "UnaryOp") return unary(node, shape);
  if (what == "BinaryOp") return binary(node, shape);
  if (what == "ElementSelect" || what == "RangeSelect" || what == "MemberAccess") return select(node, shape);
  if (what == "Call") return call(node, shape);
  if (what == "MinTypMax") return expression(field(node, "selected"), is_operand);
  if (what == "StructuredAssignmentPattern" && !node.contains("typeSetters")) return pattern(node, shape);
  if (what == "Concatenation") return {Kind::Concatenate, shape, expressions(field(node, "operands"))};
  if (what == "Replication") return {Kind::Concatenate, shape, list_of(expression(field(node, "concat")))};
  if (what == "SimpleAssignmentPattern" || what == "ReplicatedAssignmentPattern")
    return {Kind::Concatenate, shape, expressions(field(node, "elements"))};
  if (what == "Inside") {
    std::vector<Expression> operands = expressions(field(node, "rangeList"), true);
    operands.insert(operands.begin(), expression(field(node, "left"), true));
    return match(Matching::UnknownInLabel, std::move(operands));
  }
  const Json& conditions = field(node, "conditions");
  if (what == "ConditionalOp" && conditions.size() == 1 && !conditions[0].contains("pattern")) {
    return {Kind::Conditional, shape,
            list_of(expression(field(conditions[0], "expr")), expression(field(node, "left"), true),
                    expression(field(node, "right"), true))};
  }
  return unsupported(fmt::format("this kind of expression ({}) is not supported", what), shape,
                     unknown(node, "").expressions);
}

Expression Reader::symbol(std::uint64_t link, const std::string& name) {
  if (const auto variable = variables_.find(link); variable != variables_.end()) return design_.read(variable->second);
  const auto found = symbols_.find(link);
  if (found == symbols_.end())
    return unsupported(fmt::format("'{}' is of a kind, or in a scope, that is not supported", name));
  const Json& declared = *found->second;
  if (kind(declared) == "ModportPort" && declared.contains("internalSymbol"))
    return symbol(linked(declared, "internalSymbol"), name);
  if (const Nets bits = bits_of(text(declared, "value")); !bits.empty())
    return constant(bits, Shape::vector(bits.size()));
  return unsupported(fmt::format("'{}' has the type '{}', which is not supported", name, text(declared, "type")));
}

// An operand takes the sign of the expression around it before it is widened, and a cast after. The tree does not say
// which a conversion is. That matters only from signed to unsigned, where a cast must be to a type with a name.
Expression Reader::conversion(const Json& node, const ShapePtr& shape, bool is_operand) {
  const Json& inner = field(node, "operand");
  if (kind(inner) == "Streaming") return stream(inner, shape);
  Expression value = expression(inner);
  if (!is_operand || shape->is_signed || !value.is_signed() || value.width() >= shape->width)
    return fitted(std::move(value), shape);
  const std::string& type = text(node, "type");
  const std::string name = type.substr(type.find_last_of(".: ") + 1);
  if (is_digit(type[0]) && (casts_.contains(name) || casts_.contains(""))) {
    return unsupported(
        fmt::format("a signed operand is widened to the unsigned type '{}', and slang does not say whether by a "
                    "cast; assign it to a variable of that type first",
                    name),
        shape, list_of(std::move(value)));
  }
  return converted(std::move(value), shape, false);
}

Expression Reader::stream(const Json& node, const ShapePtr& shape) {
  Expression all{Kind::Concatenate};
  std::size_t width = 0;
  for (const Json& part : field(node, "streams")) {
    const Json& operand = field(part, "operand");
    all.operands.push_back(part.contains("withExpr") ? unsupported("'with' in a stream is not supported")
                                                     : expression(operand));
    width += all.operands.back().width();
  }
  all.shape = Shape::vector(width);
  if (has_effects(all) || width > shape->width)
    return unsupported("a stream must fit its target, and have no call or assignment in it", shape,
                       list_of(std::move(all)));
  const std::size_t slice = node.value("sliceSize", std::size_t{0});
  Expression result{Kind::Concatenate, shape};
  for (std::size_t first = 0; slice > 0 && first < width; first += slice)
    result.operands.push_back(share_of(all, first, std::min(slice, width - first)));
  if (slice == 0) result.operands.push_back(all);
  if (width < shape->width)
    result.operands.push_back(constant(Nets(shape->width - width), Shape::vector(shape->width - width)));
  return result;
}

Expression Reader::unary(const Json& node, const ShapePtr& shape) {
  const std::string& op = text(node, "op");
  const bool keeps_width = op == "Plus" || op == "Minus" || op == "BitwiseNot";
  Expression operand = expression(field(node, "operand"), keeps_width);
  if (op == "Plus") return fitted(std::move(operand), shape);
  if (keeps_width)
    return operate(op == "Minus" ? Operation::Negate : Operation::Not, shape, list_of(std::move(operand)));
  if (op.ends_with("crement")) {
    Expression one = constant(words::number(1, operand.width()), operand.shape);
    Expression next = operate(op.ends_with("increment") ? Operation::Add : Operation::Subtract, operand.shape,
                              list_of(operand, std::move(one)));
    Expression changed = updated(assignment(std::move(operand), std::move(next)));
    return op.starts_with("Pre") || changed.kind != Kind::Assign
               ? changed
               : Expression{Kind::Postfix, shape, list_of(std::move(changed))};
  }
  static const std::map<std::string_view, std::pair<Operation, bool>> reductions{
      {"LogicalNot", {Operation::AnyOf, true}},  {"BitwiseOr", {Operation::AnyOf, false}},
      {"BitwiseNor", {Operation::AnyOf, true}},  {"BitwiseAnd", {Operation::AllOf, false}},
      {"BitwiseNand", {Operation::AllOf, true}}, {"BitwiseXor", {Operation::Parity, false}},
      {"BitwiseXnor", {Operation::Parity, true}}};
  const auto found = reductions.find(op);
  if (found == reductions.end())
    return unsupported(fmt::format("the operator {} is not supported", op), shape, list_of(std::move(operand)));
  Expression result = operate(found->second.first, Shape::bit(), list_of(std::move(operand)));
  return fitted(found->second.second ? negation(std::move(result)) : std::move(result), shape);
}

Expression Reader::binary(const Json& node, const ShapePtr& shape) {
  const std::string& op = text(node, "op");
  const bool is_shift = op.find("Shift") != std::string::npos || op == "Power";
  const bool is_logical = !is_shift && op.starts_with("Logical");
  Expression left = expression(field(node, "left"), !is_logical);
  Expression right = expression(field(node, "right"), !is_logical && !is_shift);
  if (op == "LogicalOr") return fitted(disjunction(std::move(left), std::move(right)), shape);
  if (op == "LogicalImplication") return fitted(disjunction(negation(std::move(left)), std::move(right)), shape);
  if (op == "LogicalEquivalence")
    return operate(Operation::Equal, shape, list_of(truth(std::move(left)), truth(std::move(right))));
  std::vector<Expression> operands = list_of(std::move(left), std::move(right));
  if (const auto found = binary_operations().find(op); found != binary_operations().end())
    return operate(found->second, shape, std::move(operands));
  if (!op.starts_with("Case") && !op.starts_with("Wildcard"))
    return unsupported(fmt::format("the operator {} is not supported", op), shape, std::move(operands));
  Expression result = match(op.starts_with("Case") ? Matching::Exact : Matching::UnknownInLabel, std::move(operands));
  return fitted(op.ends_with("Inequality") ? negation(std::move(result)) : std::move(result), shape);
}

Expression Reader::select(const Json& node, const ShapePtr& shape) {
  Expression whole = expression(field(node, "value"));
  if (whole.kind == Kind::Unsupported) return unsupported(whole.text, shape, std::move(whole.operands));
  if (kind(node) == "MemberAccess") {
    const Shape::Member* member = whole.shape->member(linked_name(node, "member"));
    if (member == nullptr) return unsupported("this kind of member is not supported", shape, list_of(std::move(whole)));
    return {Kind::Member, shape, list_of(std::move(whole)), {}, member->offset};
  }
  if (kind(node) == "ElementSelect") return selection(std::move(whole), expression(field(node, "selector")), 0, shape);
  Expression left = expression(field(node, "left"));
  const std::optional<std::int64_t> right = number(expression(field(node, "right")));
  const std::string& form = text(node, "selectionKind");
  if (!right || (form == "Simple" && !number(left)))
    return unsupported("the bounds of a part-select must be constant", shape, list_of(std::move(whole)));
  const std::int64_t bias = form == "Simple"        ? std::min<std::int64_t>(*right - *number(left), 0)
                            : form == "IndexedDown" ? 1 - *right
                                                    : 0;
  return selection(std::move(whole), std::move(left), bias, shape);
}

Expression Reader::assign(const Json& node) {
  const Json& timing = field(node, "timingControl");
  const bool is_nonblocking = node.value("isNonBlocking", false);
  Expression target = expression(field(node, "left"));
  const Json* outer = std::exchange(target_, &field(node, "left"));
  Expression result = assignment(std::move(target), expression(field(node, "right")), is_nonblocking);
  target_ = outer;
  result.is_delayed = !timing.is_null();
  design_.has_delays = design_.has_delays || result.is_delayed;
  if (result.is_delayed && (!is_nonblocking || kind(timing) != "Delay"))
    return unsupported(kDelayRefusal, nullptr, list_of(std::move(result)));
  return node.contains("op") ? updated(std::move(result)) : result;
}

Expression Reader::pattern(const Json& node, const ShapePtr& shape) {
  std::map<std::string, const Json*> given;
  for (const Json& setter : field(node, "memberSetters")) given[linked_name(setter, "member")] = &field(setter, "expr");
  for (const Json& setter : field(node, "indexSetters"))
    given[std::to_string(number(expression(field(setter, "index"))).value_or(0))] = &field(setter, "expr");
  Expression all{Kind::Concatenate, shape};
  const auto add = [&](const std::string& key, const ShapePtr& part) {
    const auto own = given.find(key);
    all.operands.push_back(own == given.end() ? by_default(field(node, "defaultSetter"), part)
                                              : fitted(expression(*own->second), part));
  };
  for (const Shape::Member& member : shape->members) add(member.name, member.shape);
  for (std::size_t place = shape->members.empty() ? shape->size() : 0; place-- > 0;)
    add(std::to_string(shape->index_at(place)), shape->element ? shape->element : shape);
  return all;
}

// A default goes down to the words of what it fills (IEEE 1800-2017, 10.9).
Expression Reader::by_default(const Json& node, const ShapePtr& shape) {
  Expression value = expression(node);
  if (number(value) == 0 || (kind(node) == "UnbasedUnsizedIntegerLiteral" && !value.bits.empty()))
    return constant(Nets(shape->width, value.bits[0]), shape);
  const bool is_vector =
      !shape->is_unpacked_array && shape->members.empty() && (!shape->element || !shape->element->element);
  const bool is_alike = value.width() == shape->width && value.shape->is_unpacked_array == shape->is_unpacked_array &&
                        value.shape->members.size() == shape->members.size() && value.shape->size() == shape->size();
  if (is_alike || (is_vector && (value.width() >= shape->width || value.kind <= Kind::Concatenate)))
    return fitted(std::move(value), shape);
  if (shape->is_unpacked_array) return {Kind::Concatenate, shape, list_of(by_default(node, shape->element))};
  return unsupported("this default of an assignment pattern is not supported; name each part", shape,
                     list_of(std::move(value)));
}

Expression Reader::call(const Json& node, const ShapePtr& shape) {
  const std::string& name = text(node, "subroutine");
  const Json& arguments = field(node, "arguments");
  if (name == "$signed" || name == "$unsigned") return fitted(expression(arguments[0]), shape);
  if (name.starts_with('$')) {
    Expression result{Kind::System, shape, expressions(arguments)};
    result.text = name;
    return result;
  }
  const auto found = subroutines_.find(linked(node, "subroutine"));
  const Json& formals = found == subroutines_.end() ? field(node, "") : field(*found->second.scope->node, "arguments");
  const auto is_plain = [this](const Json& formal) {
    return variables_.contains(address(formal)) && text(formal, "direction") != "Ref";
  };
  if (found == subroutines_.end() || text(*found->second.scope->node, "flags").find("dpi") != std::string::npos ||
      formals.size() != arguments.size() || !std::all_of(formals.begin(), formals.end(), is_plain)) {
    Expression result = unsupported(fmt::format("the call of '{}' is not supported", linked_name(node, "subroutine")),
                                    shape, expressions(arguments));
    for (std::size_t i = 0; i < std::min(formals.size(), arguments.size()); ++i) {
      if (text(formals[i], "direction") == "Ref")
        result.operands.push_back(assignment(expression(arguments[i]), integer(0)));
    }
    if (found != subroutines_.end()) result.operands.push_back({Kind::Call, shape, {}, {}, function(found->second)});
    return result;
  }

  Expression result{Kind::Call, shape, {}, {}, function(found->second)};
  std::vector<Expression> outputs;
  for (std::size_t i = 0; i < formals.size(); ++i) {
    const std::string& direction = text(formals[i], "direction");
    const Expression formal = design_.read(variables_.at(address(formals[i])));
    Expression actual = expression(direction == "In" ? arguments[i] : field(arguments[i], "left"));
    if (direction != "In") outputs.push_back(assignment(actual, formal));
    if (direction != "Out") result.operands.push_back(fitted(std::move(actual), formal.shape));
  }
  std::move(outputs.begin(), outputs.end(), std::back_inserter(result.operands));
  return result;
}

std::size_t Reader::function(Subroutine& subroutine) {
  if (std::exchange(subroutine.is_read, true)) return subroutine.index;
  const Json& node = *subroutine.scope->node;
  Function& function = design_.functions[subroutine.index];
  for (const Json& member : field(node, "members")) {
    const auto variable = variables_.find(address(member));
    if (variable == variables_.end()) continue;
    if (kind(member) == "FormalArgument" && text(member, "direction") != "Out")
      function.inputs.push_back(variable->second);
    if (kind(member) == "Variable" && text(member, "name") == text(node, "name")) function.result = variable->second;
  }
  const auto outer = std::tuple(scope_, cursor_, exits_);
  std::tie(scope_, cursor_, exits_) = std::tuple(subroutine.scope, subroutine.scope->cursor, Exits{address(node)});
  Statement body{Statement::Kind::Block, cursor_.place(), {}, {}, exits_.function};
  body.children.push_back(std::move(function.body));
  body.children.push_back(statement(field(node, "body")));
  function.body = std::move(body);
  std::tie(scope_, cursor_, exits_) = outer;
  return subroutine.index;
}

}  // namespace hs::verilog::slang
