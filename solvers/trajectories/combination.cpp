#include "trajectories/combination.hpp"

#include <algorithm>
#include <utility>

#include "base/budget.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs {
namespace {

using Kind = Combination::Kind;

constexpr std::size_t kMostLeaves = 100'000;
constexpr std::size_t kMostDisjuncts = 1024;

Combination opened(const Expr& expr, bool negated, const std::function<bool(const Expr&)>& opens, std::size_t& leaves) {
  const auto operand = [&](const Expr& part, bool flip) { return opened(part, flip, opens, leaves); };
  const bool is_comparison = expr.op == Op::Equal || expr.op == Op::Unequal;
  if (++leaves > kMostLeaves) throw TooLarge("the formula has too many cases");
  if (expr.op == Op::True || expr.op == Op::False) return Combination::constant((expr.op == Op::True) != negated);
  if (((expr.op < Op::Not || expr.op > Op::Implies) && !is_comparison) || !opens(expr))
    return Combination::leaf(expr, negated);
  if (expr.op == Op::Not) return operand(expr.args[0], !negated);
  if (expr.op == Op::And || expr.op == Op::Or || expr.op == Op::Implies) {
    std::vector<Combination> parts;
    for (const Expr& part : expr.args)
      parts.push_back(operand(part, negated != (expr.op == Op::Implies && parts.empty())));
    return Combination::of((expr.op == Op::And) != negated ? Kind::All : Kind::Any, std::move(parts));
  }
  if (expr.args.size() != 2) return Combination::leaf(expr, negated);
  const bool differ = (expr.op == Op::Xor || expr.op == Op::Unequal) != negated;
  std::vector<Combination> cases;
  for (const bool flip : {false, true})
    cases.push_back(Combination::of(Kind::All, {operand(expr.args[0], flip), operand(expr.args[1], flip != differ)}));
  return Combination::of(Kind::Any, std::move(cases));
}

}  // namespace

Combination Combination::of(Kind kind, std::vector<Combination> parts) {
  Combination result{kind};
  for (Combination& part : parts) {
    if (part.kind != kind && part.kind != Kind::Leaf && part.parts.empty()) return part;
    if (part.kind == kind) {
      append(result.parts, part.parts);
    } else {
      result.parts.push_back(std::move(part));
    }
  }
  return result.parts.size() == 1 ? std::move(result.parts[0]) : std::move(result);
}

Combination Combination::operator!() const {
  if (kind == Kind::Leaf) return {kind, {}, expr, written, !negated};
  Combination result{kind == Kind::All ? Kind::Any : Kind::All};
  for (const Combination& part : parts) result.parts.push_back(!part);
  return result;
}

std::vector<Combination> Combination::parts_as(Kind wanted) const {
  return kind == wanted ? parts : std::vector<Combination>(1, *this);
}

bool Combination::any_leaf(const std::function<bool(const Combination&)>& is_wanted) const {
  if (kind == Kind::Leaf) return is_wanted(*this);
  return std::any_of(parts.begin(), parts.end(), [&](const Combination& part) { return part.any_leaf(is_wanted); });
}

std::string Combination::text(const std::function<std::string(const Expr&)>& text_of) const {
  if (kind == Kind::Leaf) return (negated ? "!" : "") + (expr != nullptr ? text_of(*expr) : written);
  if (parts.empty()) return kind == Kind::All ? "TRUE" : "FALSE";
  std::vector<std::string> texts;
  for (const Combination& part : parts) texts.push_back(part.text(text_of));
  return "(" + join(texts, kind == Kind::All ? " & " : " | ") + ")";
}

Combination connectives_of(const Expr& expr, bool negated, const std::function<bool(const Expr&)>& opens) {
  std::size_t leaves = 0;
  return opened(expr, negated, opens, leaves);
}

std::vector<std::vector<Combination>> disjuncts_of(const Combination& whole,
                                                   const std::function<bool(const Combination&)>& to_split) {
  if (whole.kind == Kind::Leaf || !to_split(whole)) return {std::vector<Combination>(1, whole)};
  std::vector<std::vector<Combination>> all(whole.kind == Kind::All ? 1 : 0);
  for (const Combination& part : whole.parts) {
    const std::vector<std::vector<Combination>> own = disjuncts_of(part, to_split);
    if ((whole.kind == Kind::All ? all.size() * own.size() : all.size() + own.size()) > kMostDisjuncts)
      throw TooLarge("the formula has too many cases");
    if (whole.kind == Kind::Any) {
      append(all, own);
      continue;
    }
    for (const std::vector<Combination>& earlier : std::exchange(all, {})) {
      for (const std::vector<Combination>& more : own) append(all.emplace_back(earlier), more);
    }
  }
  return all;
}

}  // namespace hs
