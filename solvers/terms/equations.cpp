// Substitution, and Gaussian elimination modulo 2^k, where only odd numbers can be divided by.

#include "terms/equations.hpp"

#include <algorithm>
#include <bit>

namespace hs::terms {
namespace {

/// Undoes the operations of `side`, in which the variable may occur only once.
std::optional<Term> isolate(Terms& terms, Term side, Term other, Term variable, Solution solution) {
  if (side == variable) return other;
  const Node& node = terms[side];
  const auto has_it = [&](Term operand) { return terms.mentions(operand, variable); };
  if (std::count_if(node.operands.begin(), node.operands.end(), has_it) != 1) return std::nullopt;
  const std::size_t place = std::find_if(node.operands.begin(), node.operands.end(), has_it) - node.operands.begin();
  const Term inner = node.operands[place];
  if (node.kind == Kind::Xor) return isolate(terms, inner, terms.exclusive({side, inner, other}), variable, solution);
  if (node.kind == Kind::And && solution == Solution::Guess) return isolate(terms, inner, other, variable, solution);
  if (node.kind == Kind::Slice && solution == Solution::Guess) {
    const Term wide = terms.slice(other, 0, node.numbers[1], terms.width(inner));
    return isolate(terms, inner, terms.scaled(wide, Number{1} << node.numbers[0]), variable, solution);
  }
  if (node.kind != Kind::Sum) return std::nullopt;
  const Number coefficient = node.numbers[place];
  const int twos = std::countr_zero(coefficient);
  if (twos > 0 && solution == Solution::Exact) return std::nullopt;
  const Number odd = magnitude(coefficient, node.width) >> twos;
  const Term rest = terms.sum(node.width, {{other, 1}, {side, -Number{1}}, {inner, coefficient}});
  const Term multiple = terms.scaled(rest, inverse(is_negative(coefficient, node.width) ? -odd : odd));
  return isolate(terms, inner, terms.slice(multiple, twos, node.width, node.width), variable, solution);
}

/// The variables for which an equation could be solved, the best first.
TermList candidates(const Terms& terms, Term condition, const Variables& unknowns, const Variables& compared) {
  const bool is_equation = terms.is(condition, Kind::IsZero);
  std::vector<std::pair<int, Term>> ranked;
  for (const auto& [term, coefficient] :
       terms.polynomial(is_equation ? terms[condition].operands[0] : condition).first) {
    if (coefficient % 2 == 0 || !(terms.is(term, Kind::Variable) || terms.is(term, Kind::Xor))) continue;
    const int cost = (magnitude(coefficient, terms.width(term)) == 1 ? 0 : 4) + (terms.is(term, Kind::Xor) ? 2 : 0);
    for (const Term variable : terms.listed(terms[term].variables & unknowns))
      ranked.emplace_back(-cost - (compared[terms.index(variable)] ? 1 : 0), variable);
  }
  std::sort(ranked.rbegin(), ranked.rend());
  TermList best;
  for (const auto& [rank, variable] : ranked) best.push_back(variable);
  return best;
}

Variables compared_in(const Terms& terms, const TermList& conditions) {
  Variables compared;
  for (const Term condition : conditions) {
    if (terms.is(terms.denied(condition).value_or(condition), Kind::Less)) compared |= terms[condition].variables;
  }
  return compared;
}

bool solve_one(Terms& terms, Solved& solved, const Variables& unknowns) {
  const Variables compared = compared_in(terms, solved.rest);
  for (const Term condition : solved.rest) {
    if ((terms[condition].variables & unknowns).none()) continue;
    for (const Term variable : candidates(terms, condition, unknowns, compared)) {
      const std::optional<Term> value = solve_for(terms, condition, variable, Solution::Exact);
      if (!value) continue;
      std::erase(solved.rest, Term(condition));
      solved.define(terms, variable, *value);
      return true;
    }
  }
  return false;
}

}  // namespace

Substitution::Substitution(Terms& terms, const Assignment& assignment)
    : terms_(terms), images_(assignment.begin(), assignment.end()) {
  for (const auto& [key, value] : assignment) touched_ |= terms[key].variables;
}

Term Substitution::operator()(Term term) {
  if ((terms_[term].variables & touched_).none()) return term;
  if (const auto known = images_.find(term); known != images_.end()) return known->second;
  TermList operands = terms_[term].operands;
  // What a constant settles is not looked at, as most of a program is for other lines.
  const Term first = operands.empty() ? term : (*this)(operands[0]);
  if (terms_.is(term, Kind::Choice) && terms_.constant_of(first))
    return images_[term] = (*this)(operands[first == kYes ? 1 : 2]);
  if (terms_.is(term, Kind::And) && terms_.constant_of(first) == 0) return images_[term] = first;
  for (Term& operand : operands) operand = (*this)(operand);
  return images_[term] = terms_.rebuild(term, operands);
}

TermList Substitution::operator()(const TermList& conditions) {
  TermList images;
  for (const Term condition : conditions) terms_.add_conjuncts((*this)(condition), images);
  return images;
}

Assignment Substitution::operator()(Assignment assignment) {
  for (auto& [key, value] : assignment) value = (*this)(value);
  return assignment;
}

Values after(const Terms& terms, const Assignment& update, const Values& values) {
  Values next = values;
  next.resize(terms.variable_count());
  for (const auto& [variable, value] : update) next[terms.index(variable)] = terms.value(value, values);
  return next;
}

std::optional<Term> solve_for(Terms& terms, Term condition, Term variable, Solution solution) {
  if (!terms.is(condition, Kind::IsZero)) return isolate(terms, condition, kYes, variable, Solution::Exact);
  const Term side = terms[condition].operands[0];
  return isolate(terms, side, terms.constant(0, terms.width(side)), variable, solution);
}

void Solved::define(Terms& terms, Term variable, Term value) {
  Substitution put(terms, {{variable, value}});
  rest = put(rest);
  definitions = put(std::move(definitions));
  definitions.emplace(variable, value);
}

Solved eliminate(Terms& terms, const TermList& conditions, const Variables& unknowns) {
  Solved solved;
  for (const Term condition : conditions) terms.add_conjuncts(condition, solved.rest);
  const auto has = [&](Term term) {
    return std::find(solved.rest.begin(), solved.rest.end(), term) != solved.rest.end();
  };
  while (!has(kNo) && solve_one(terms, solved, unknowns)) {
  }
  const auto clashes = [&](Term condition) { return terms.denied(condition) && has(*terms.denied(condition)); };
  if (has(kNo) || std::any_of(solved.rest.begin(), solved.rest.end(), clashes)) solved.rest = {kNo};
  return solved;
}

}  // namespace hs::terms
