#include "readers/verilog/synthesis/usage.hpp"

namespace hs::verilog {
namespace {

using Kind = Expression::Kind;

class Walk {
public:
  Walk(const Elaborated& design, Usage& usage) : design_(design), usage_(usage) {}

  void visit(const Statement& statement) {
    usage_.assumes = usage_.assumes || statement.kind == Statement::Kind::Assume;
    if (statement.kind == Statement::Kind::Load) target(statement.expressions[1], true);
    for (const Expression& expression : statement.expressions) visit(expression);
    for (const Property::Step& step : statement.property.steps) visit(step.condition);
    for (const Statement& child : statement.children) visit(child);
  }

private:
  void visit(const Expression& expression) {
    if (expression.kind == Kind::Variable && depth_ == 0) usage_.named.insert(expression.index);
    if (expression.kind == Kind::Assign) target(expression.operands[0], !expression.flag);
    for (const Expression& operand : expression.operands) visit(operand);
    if (expression.kind != Kind::Call || !called_.insert(expression.index).second) return;
    ++depth_;
    visit(design_.functions[expression.index].body);
    --depth_;
  }

  void target(const Expression& expression, bool is_blocking) {
    const Expression* root = root_of(expression);
    if (root == nullptr) {
      for (const Expression& part : expression.operands) target(part, is_blocking);
    } else if (design_.variables[root->index].kind != Variable::Kind::Local) {
      usage_.assigned.insert(root->index);
      if (is_blocking) usage_.blocking.insert(root->index);
    }
  }

  const Elaborated& design_;
  Usage& usage_;
  std::set<std::size_t> called_;
  std::size_t depth_ = 0;
};

}  // namespace

Usage::Usage(const Elaborated& design, const Statement& statement) { Walk(design, *this).visit(statement); }

const Expression* root_of(const Expression& expression) {
  if (expression.kind == Kind::Select || expression.kind == Kind::Member) return root_of(expression.operands[0]);
  return expression.kind == Kind::Variable ? &expression : nullptr;
}

}  // namespace hs::verilog
