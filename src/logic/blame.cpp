#include "logic/blame.hpp"

#include <set>

namespace hs {
namespace {

bool has_operator(const Outline& node) {
  return is_future(node.op) || std::any_of(node.operands.begin(), node.operands.end(), has_operator);
}

/// The operand that settles a connective or, where it takes all of them, the last one with something to follow.
const Outline* through_connective(const Blame& blame, Evaluator& evaluator) {
  const Outline& node = *blame.node;
  if (node.op == Op::Not || node.op == Op::Context) return node.operands.data();
  if (node.op == Op::Implies)
    return &node.operands[evaluator.truth(node.operands[0].formula, blame.at) == Truth::False ? 0 : 1];
  if (node.op != Op::And && node.op != Op::Or) return nullptr;
  const bool one_settles = blame.is_true == (node.op == Op::Or);
  const Outline* chosen = nullptr;
  for (const Outline& operand : node.operands) {
    if (one_settles && evaluator.truth(operand.formula, blame.at) == (blame.is_true ? Truth::True : Truth::False))
      return &operand;
    if (!one_settles && has_operator(operand)) chosen = &operand;
  }
  return chosen;
}

/// Moves along the operator's orbit to where it is settled. Null if it never is, as with a G that holds.
const Outline* through_time(Blame& blame, Evaluator& evaluator) {
  const Outline& node = *blame.node;
  const Outline& left = node.operands.front();
  const Outline& right = node.operands.back();
  const Truth wanted = blame.is_true ? Truth::True : Truth::False;
  // An until comes true, and a release false, by its right operand; the other way round by its left.
  const bool by_right = blame.is_true != (node.op == Op::Always || node.op == Op::Release);
  if (!by_right && node.operands.size() == 1 && node.op != Op::Next) return nullptr;
  std::optional<Positions> at = node.op == Op::Next ? evaluator.successor(node.step, blame.at) : blame.at;
  const Outline& decisive = by_right ? right : left;
  for (std::set<Positions> seen; at && seen.insert(*at).second; at = evaluator.successor(node.step, *at)) {
    if (evaluator.truth(decisive.formula, *at) != wanted) continue;
    blame.at = *at;
    return &decisive;
  }
  return nullptr;
}

}  // namespace

std::optional<Blame> find_blame(const Outline& body, Evaluator& evaluator) {
  std::optional<Blame> found;
  Blame blame{&body, evaluator.start(), false, nullptr};
  while (blame.node != nullptr) {
    const Truth truth = evaluator.truth(blame.node->formula, blame.at);
    if (truth == Truth::Open) break;
    blame.is_true = truth == Truth::True;
    if (blame.stuttering == nullptr && !blame.node->gamma.empty()) blame.stuttering = blame.node;
    found = blame;
    if (blame.node->operands.empty()) break;
    blame.node = is_future(blame.node->op) ? through_time(blame, evaluator) : through_connective(blame, evaluator);
  }
  return found;
}

}  // namespace hs
