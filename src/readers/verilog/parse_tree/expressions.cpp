#include <fmt/core.h>

#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "readers/verilog/parse_tree/elaborator.hpp"
#include "readers/verilog/synthesis/execution.hpp"

namespace hs::verilog::parse_tree {
namespace {

using Kind = Expression::Kind;

const std::map<std::string_view, Operation>& operations() {
  // clang-format off
  static const std::map<std::string_view, Operation> table{
      {"BIT_NOT", Operation::Not}, {"BIT_AND", Operation::And}, {"BIT_OR", Operation::Or}, {"BIT_XOR", Operation::Xor},
      {"BIT_XNOR", Operation::Xnor}, {"NEG", Operation::Negate}, {"ADD", Operation::Add}, {"SUB", Operation::Subtract},
      {"MUL", Operation::Multiply}, {"DIV", Operation::Divide}, {"MOD", Operation::Remainder}, {"POW", Operation::Power},
      {"EQ", Operation::Equal}, {"NE", Operation::Unequal}, {"LT", Operation::Less}, {"LE", Operation::AtMost},
      {"GT", Operation::Greater}, {"GE", Operation::AtLeast}, {"REDUCE_AND", Operation::AllOf},
      {"REDUCE_OR", Operation::AnyOf}, {"REDUCE_BOOL", Operation::AnyOf}, {"LOGIC_NOT", Operation::NoneOf},
      {"REDUCE_XOR", Operation::Parity}, {"LOGIC_AND", Operation::Both}, {"SHIFT_LEFT", Operation::ShiftLeft},
      {"SHIFT_SLEFT", Operation::ShiftLeft}, {"SHIFT_RIGHT", Operation::ShiftRight},
      {"SHIFT_SRIGHT", Operation::ShiftRightKeepingSign}};
  // clang-format on
  return table;
}

bool sizes_left_only(Operation operation) { return operation == Operation::Power || operation >= Operation::ShiftLeft; }

/// Passes a width and a sign down to the operands that take theirs from the context. A constant or a system function
/// with `flag` fills any width.
Expression fit(Expression value, const ShapePtr& shape) {
  const bool is_arithmetic =
      value.kind == Kind::Operate && (value.operation < Operation::Equal || sizes_left_only(value.operation));
  if (is_arithmetic || value.kind == Kind::Conditional) {
    const std::size_t end = is_arithmetic && sizes_left_only(value.operation) ? 1 : value.operands.size();
    for (std::size_t i = is_arithmetic ? 0 : 1; i < end; ++i)
      value.operands[i] = fit(std::move(value.operands[i]), shape);
  } else if (value.kind == Kind::Constant) {
    value.bits = words::resized(std::move(value.bits), shape->width, value.flag || shape->is_signed);
  } else if (value.kind != Kind::System || !value.flag) {
    const bool is_same = value.width() == shape->width && value.is_signed() == shape->is_signed;
    return is_same ? std::move(value) : converted(std::move(value), shape, shape->is_signed);
  }
  value.shape = shape;
  return value;
}

ShapePtr common_shape(std::span<const Expression> values) {
  std::size_t width = 0;
  for (const Expression& value : values) width = std::max(width, value.width());
  return Shape::vector(width, std::all_of(values.begin(), values.end(), std::mem_fn(&Expression::is_signed)));
}

/// The parser writes `[a +: n]` as `[a + n - 1 : a + 0]`, and `[a -: n]` as `[a + 0 : a + 1 - n]`, and marks each `a`.
bool is_indexed_end(const Node& bound) { return bound.kind == "ADD" && bound[0].kind == "SELFSZ"; }

}  // namespace

Expression Elaborator::self_determined(Scope& scope, const Node& node) {
  Expression value = unsized(scope, node);
  const ShapePtr shape = value.shape;
  return fit(std::move(value), shape);
}

Expression Elaborator::assigned_to(const ShapePtr& shape, Scope& scope, const Node& node) {
  Expression value = unsized(scope, node);
  const ShapePtr wide = Shape::vector(std::max(shape->width, value.width()), value.is_signed());
  return converted(fit(std::move(value), wide), shape, false);
}

std::vector<Expression> Elaborator::compared(Scope& scope, const std::vector<const Node*>& nodes) {
  std::vector<Expression> values;
  for (const Node* node : nodes) values.push_back(unsized(scope, *node));
  const ShapePtr shape = common_shape(values);
  for (Expression& value : values) value = fit(std::move(value), shape);
  return values;
}

Expression Elaborator::evaluated(const Expression& expression, const Node& at) {
  return constant(constant_value(design_, expression, at.place, budget_), expression.shape);
}

std::int64_t Elaborator::number(Scope& scope, const Node& node) {
  const Expression value = evaluated(self_determined(scope, node), node);
  // As in other tools, a bound is an integer of 32 bits, so that an unsigned 0 - 1 is -1.
  const std::optional<std::int64_t> found = words::number_in(value.bits, value.is_signed() || value.width() == 32);
  if (!found) refuse(node, "expected a number, found x or z");
  return *found;
}

Expression Elaborator::unsized(Scope& scope, const Node& node) {
  const std::string& kind = node.kind;
  if (kind == "CONSTANT") {
    if (node.bits.empty()) return string_constant("");
    Expression value = constant(node.bits, Shape::vector(node.bits.size(), node.is("signed")));
    value.flag = node.is("unsized") && (node.bits.size() == 1 || words::is_unknown(node.bits.back()));
    return value;
  }
  if (kind == "IDENTIFIER" || kind == "PREFIX") return reference(scope, scope, node, true);
  if (kind == "CONCAT" || kind == "REPLICATE") return concatenation(scope, node);
  if (kind == "FCALL") return node.name.starts_with('$') ? system_call(scope, node) : call(scope, node);
  if (kind == "POS") return unsized(scope, node[0]);
  if (kind == "TO_SIGNED" || kind == "TO_UNSIGNED" || kind == "SELFSZ") {
    Expression value = self_determined(scope, node[0]);
    const ShapePtr shape = Shape::vector(value.width(), kind == "SELFSZ" ? value.is_signed() : kind == "TO_SIGNED");
    return converted(std::move(value), shape, false);
  }
  if (kind == "CAST_SIZE") {
    const std::int64_t width = number(scope, node[0]);
    if (width < 1 || width > static_cast<std::int64_t>(limits::kMemoryBits)) refuse(node, "this width is out of range");
    return assigned_to(Shape::vector(width, unsized(scope, node[1]).is_signed()), scope, node[1]);
  }
  if (kind == "TERNARY") {
    std::vector<Expression> parts =
        list_of(self_determined(scope, node[0]), unsized(scope, node[1]), unsized(scope, node[2]));
    const ShapePtr shape = common_shape(std::span(parts).subspan(1));
    return {Kind::Conditional, shape, std::move(parts)};
  }
  return operation(scope, node);
}

Expression Elaborator::operation(Scope& scope, const Node& node) {
  const std::string& kind = node.kind;
  if (kind == "LOGIC_OR") return disjunction(self_determined(scope, node[0]), self_determined(scope, node[1]));
  if (kind == "REDUCE_XNOR")
    return negation(operate(Operation::Parity, Shape::bit(), list_of(self_determined(scope, node[0]))));
  if (kind == "EQX") return match(Matching::Exact, compared(scope, {&node[0], &node[1]}));
  if (kind == "NEX") return negation(match(Matching::Exact, compared(scope, {&node[0], &node[1]})));
  const auto found = operations().find(kind);
  if (found == operations().end())
    return unsupported(kind == "REALVALUE"
                           ? "real numbers are not supported"
                           : fmt::format("this kind of expression ({}) is not supported", lower_case(kind)));
  const Operation operation = found->second;
  if (operation >= Operation::Equal && operation <= Operation::AtLeast)
    return operate(operation, Shape::bit(), compared(scope, {&node[0], &node[1]}));
  const bool is_logical = operation >= Operation::AllOf && operation <= Operation::Both;
  std::vector<Expression> operands;
  for (const Node& child : node.children)
    operands.push_back(is_logical || (sizes_left_only(operation) && !operands.empty()) ? self_determined(scope, child)
                                                                                       : unsized(scope, child));
  const ShapePtr shape =
      is_logical ? Shape::bit()
                 : common_shape(std::span(operands).first(sizes_left_only(operation) ? 1 : operands.size()));
  return operate(operation, shape, std::move(operands));
}

Expression Elaborator::concatenation(Scope& scope, const Node& node) {
  Expression all{Kind::Concatenate};
  const bool repeats = node.kind == "REPLICATE";
  std::size_t width = 0;
  for (std::size_t i = node.children.size(); i-- > (repeats ? 1 : 0);) {
    if (node[i].kind == "REPLICATE" && number(scope, node[i][0]) == 0) continue;
    width += all.operands.emplace_back(self_determined(scope, node[i])).width();
  }
  const std::int64_t times = repeats ? number(scope, node[0]) : 1;
  if (times < 1 || width == 0 || static_cast<std::size_t>(times) > limits::kMemoryBits / width)
    return unsupported("this concatenation has no bits, or too many", nullptr, std::move(all.operands));
  all.shape = Shape::vector(width * times);
  return all;
}

Expression Elaborator::reference(Scope& scope, Scope& within, const Node& node, bool looks_up) {
  const bool is_prefix = node.kind == "PREFIX";
  const std::string name = is_prefix ? fmt::format("{}[{}]", node.name, number(scope, node[0])) : node.name;
  Entry* entry = find(within, name, looks_up);
  if (entry == nullptr && name.starts_with('$')) return system_call(scope, node);
  if (entry == nullptr || (is_prefix && entry->scope == nullptr)) {
    const bool is_plain = name.find_first_of(".[") == std::string::npos;
    refuse(node,
           fmt::format(
               fmt::runtime(is_plain ? "'{}' is not declared"
                                     : "'{}' is not declared, or is a member of a structure, which is not supported"),
               name));
  }
  if (is_prefix) return reference(scope, *entry->scope, node[1], false);
  Expression value = resolve(*entry, name);
  for (const Node& range : node.children) {
    if (range.kind != "MULTIRANGE") value = select(scope, std::move(value), range);
    for (std::size_t i = 0; range.kind == "MULTIRANGE" && i < range.children.size(); ++i)
      value = select(scope, std::move(value), range[i]);
  }
  return value;
}

Expression Elaborator::select(Scope& scope, Expression whole, const Node& range) {
  if (whole.kind == Kind::Unsupported) return whole;
  const ShapePtr array = whole.shape;
  if (range.kind != "RANGE" || !array->element) refuse(range, "this has no parts to select");
  if (range.children.size() == 1)
    return selection(std::move(whole), self_determined(scope, range[0]), 0, array->element);
  const bool goes_up = is_indexed_end(range[1]);
  const bool is_indexed = goes_up || is_indexed_end(range[0]);
  const std::int64_t left = is_indexed ? 0 : number(scope, range[0]);
  const std::int64_t right = is_indexed ? 0 : number(scope, range[1]);
  const std::int64_t count =
      !is_indexed ? std::abs(left - right) + 1 : number(scope, goes_up ? range[0][0][1] : range[1][1]);
  const bool is_backwards = left != right && array->size() > 1 && (left < right) != array->ascends();
  if (count < 1 || is_backwards || static_cast<std::size_t>(count) > limits::kMemoryBits)
    return unsupported("this part-select is empty, too wide, or runs against its declaration", nullptr,
                       list_of(std::move(whole)));
  const ShapePtr shape = Shape::array(array->element, count - 1, 0, !array->is_unpacked_array);
  return selection(std::move(whole),
                   is_indexed ? self_determined(scope, range[goes_up ? 1 : 0][0]) : integer(std::min(left, right)),
                   is_indexed && !goes_up ? 1 - count : 0, shape);
}

Expression Elaborator::system_call(Scope& scope, const Node& node) {
  const std::string& name = node.name;
  Expression result{Kind::System};
  result.text = name;
  for (const Node& argument : node.children) result.operands.push_back(self_determined(scope, argument));
  if (name == "$anyconst" || name == "$anyseq") {
    result.flag = node.children.empty();
    if (!result.flag)
      result.shape = Shape::vector(std::clamp<std::int64_t>(number(scope, node[0]), 1, limits::kWordWidth));
  }
  if (name == "$clog2" || name == "$countones" || name == "$random") result.shape = integer(0).shape;
  if (name == "$urandom") result.shape = Shape::vector(32);
  if (result.operands.empty() || result.operands[0].kind == Kind::Unsupported)
    return result.operands.empty() ? result : result.operands[0];
  const ShapePtr shape = result.operands[0].shape;
  if (name == "$past") result.shape = shape;
  const std::map<std::string_view, std::int64_t> queries{
      {"$bits", shape->width},  {"$size", shape->size()}, {"$left", shape->left},
      {"$right", shape->right}, {"$low", shape->low()},   {"$high", std::max(shape->left, shape->right)}};
  return queries.contains(name) && result.operands.size() == 1 ? integer(queries.at(name)) : result;
}

Expression Elaborator::call(Scope& scope, const Node& node) {
  Subroutine* found = nullptr;
  for (Scope* outer = &scope; outer != nullptr && found == nullptr; outer = outer->parent) {
    for (const std::string& name : {node.name, scope.package + node.name}) {
      if (outer->subroutines.contains(name)) found = &outer->subroutines.at(name);
    }
  }
  if (found == nullptr) refuse(node, fmt::format("there is no function or task '{}' here", node.name));
  if (!found->index) read_subroutine(*found);
  if (found->formals.size() != node.children.size())
    refuse(node, fmt::format("'{}' takes {} arguments", node.name, found->formals.size()));
  Expression result{Kind::Call, found->result, {}, {}, *found->index};
  for (const bool is_input : {true, false}) {
    for (std::size_t i = 0; i < node.children.size(); ++i) {
      const auto& [declared, formal] = found->formals[i];
      if (!declared->is(is_input ? "input" : "output")) continue;
      result.operands.push_back(is_input ? assigned_to(formal.shape, scope, node[i])
                                         : assignment(unsized(scope, node[i]), formal));
    }
  }
  return result;
}

void Elaborator::read_subroutine(Subroutine& subroutine) {
  const Node& node = *subroutine.node;
  subroutine.index = design_.functions.size();
  Function& function = design_.functions.emplace_back();
  Scope& scope = nested(*subroutine.owner, {}, "");
  scope.is_hidden = true;
  scope.function = subroutine.index;
  scope.package = node.name.substr(0, node.name.rfind(':') + 1);
  for (const Node& child : node.children) declare(scope, child);
  for (const Node& child : node.children) {
    const bool is_result = node.kind == "FUNCTION" && &child == node.children.data();
    if (child.port == 0 && !is_result) continue;
    const Expression& own = resolve(scope.names.at(child.name), child.name);
    if (own.kind != Kind::Variable) refuse(child, own.text);
    if (is_result) std::tie(function.result, subroutine.result) = std::pair(own.index, own.shape);
    if (!is_result) subroutine.formals.emplace_back(&child, own);
    if (child.is("input")) function.inputs.push_back(own.index);
  }
  Statement body{Statement::Kind::Block, node.place};
  for (const Node& child : node.children) body.children.push_back(statement(scope, child));
  function.body = std::move(body);
}

}  // namespace hs::verilog::parse_tree
