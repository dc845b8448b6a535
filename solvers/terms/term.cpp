// A normal form for polynomials modulo 2^k. It settles at once what no SAT solver settles on the gates of a multiplier.
// It is not canonical, since two polynomials may be one function there, and so it can only miss an equality.

#include "terms/term.hpp"

#include <algorithm>
#include <bit>
#include <unordered_set>

#include "base/assertion.hpp"
#include "base/budget.hpp"
#include "base/sorted.hpp"

namespace hs::terms {
namespace {

constexpr std::size_t kMostNodes = 400'000;
/// Past these, a product is not multiplied out.
constexpr std::size_t kMostSummands = 64;
constexpr std::size_t kMostFactors = 8;

}  // namespace

Terms::Terms() {
  constant(0, 1);
  constant(1, 1);
}

Term Terms::intern(Node node) {
  key_ = {static_cast<Number>(node.kind), node.width, node.operands.size()};
  for (const Term operand : node.operands) key_.push_back(static_cast<Number>(operand));
  append(key_, node.numbers);
  const std::uint32_t number = numbers_(key_);
  if (number < nodes_.size()) return Term{number};
  node.variables |= variables_of(node.operands);
  nodes_.push_back(std::make_unique<const Node>(std::move(node)));
  evaluated_.emplace_back();
  if (number >= kMostNodes) throw TooLarge("there are too many terms");
  return Term{number};
}

Term Terms::variable(std::string name, std::size_t width) {
  if (variables_.size() == kMostVariables) throw TooLarge("there are too many words");
  ensure(width >= 1 && width <= 64, "a variable is no word of 1 to 64 bits");
  names_.push_back(std::move(name));
  return variables_.emplace_back(
      intern({Kind::Variable, width, {}, {variables_.size()}, Variables().set(variables_.size())}));
}

Term Terms::constant(Number value, std::size_t width) {
  return intern({Kind::Sum, width, {}, {value & all_ones(width)}});
}

std::optional<Number> Terms::constant_of(Term term) const {
  const Node& node = (*this)[term];
  return node.kind == Kind::Sum && node.operands.empty() ? std::optional(node.numbers[0]) : std::nullopt;
}

std::pair<std::vector<Summand>, Number> Terms::polynomial(Term term) const {
  const Node& node = (*this)[term];
  if (node.kind != Kind::Sum) return {{{term, 1}}, 0};
  std::vector<Summand> summands;
  for (std::size_t i = 0; i < node.operands.size(); ++i) summands.emplace_back(node.operands[i], node.numbers[i]);
  return {summands, node.numbers.back()};
}

Term Terms::sum(std::size_t width, std::vector<Summand> summands, Number constant) {
  for (std::size_t i = 0, given = summands.size(); i < given; ++i) {
    const Node& node = (*this)[summands[i].first];
    ensure(node.width == width, "a sum has words of two widths");
    if (node.kind != Kind::Sum) continue;
    const Number factor = std::exchange(summands[i].second, 0);
    for (std::size_t k = 0; k < node.operands.size(); ++k)
      summands.emplace_back(node.operands[k], factor * node.numbers[k]);
    constant += factor * node.numbers.back();
  }
  std::sort(summands.begin(), summands.end());
  Node result{Kind::Sum, width, {}, {}};
  for (auto next = summands.begin(); next != summands.end();) {
    const Term term = next->first;
    Number coefficient = 0;
    for (; next != summands.end() && next->first == term; ++next) coefficient += next->second;
    if ((coefficient & all_ones(width)) == 0) continue;
    result.operands.push_back(term);
    result.numbers.push_back(coefficient & all_ones(width));
  }
  result.numbers.push_back(constant & all_ones(width));
  if (result.operands.size() == 1 && result.numbers[0] == 1 && result.numbers[1] == 0) return result.operands[0];
  return intern(std::move(result));
}

std::pair<Term, Term> Terms::as_difference(Term term) {
  std::vector<Summand> added = polynomial(term).first;
  std::erase_if(added, [&](const Summand& summand) { return is_negative(summand.second, width(term)); });
  const Term left = sum(width(term), added);
  return {left, minus(left, term)};
}

Term Terms::monomial(Term a, Term b) {
  TermList factors;
  for (const Term term : {a, b}) append(factors, is(term, Kind::Product) ? (*this)[term].operands : TermList{term});
  if (factors.size() > kMostFactors) factors = {a, b};
  std::sort(factors.begin(), factors.end());
  return intern({Kind::Product, width(a), std::move(factors), {}});
}

Term Terms::times(Term a, Term b) {
  if (width(a) == 1) return both(a, b);
  const auto [left, left_constant] = polynomial(a);
  const auto [right, right_constant] = polynomial(b);
  if (left.size() * right.size() > kMostSummands) return monomial(a, b);
  std::vector<Summand> summands;
  for (const auto& [term, coefficient] : left) {
    summands.emplace_back(term, coefficient * right_constant);
    for (const auto& [other, factor] : right) summands.emplace_back(monomial(term, other), coefficient * factor);
  }
  for (const auto& [term, coefficient] : right) summands.emplace_back(term, coefficient * left_constant);
  return sum(width(a), std::move(summands), left_constant * right_constant);
}

Term Terms::quotient(Term a, Term b) {
  const std::optional<Number> divisor = constant_of(b);
  if (divisor == 0) return invert(b);
  if (divisor && std::has_single_bit(*divisor)) return slice(a, std::countr_zero(*divisor), width(a), width(a));
  if (divisor && constant_of(a)) return constant(*constant_of(a) / *divisor, width(a));
  return intern({Kind::Quotient, width(a), {a, b}, {}});
}

Term Terms::both(Term a, Term b) {
  const std::size_t bits = width(a);
  if (constant_of(a)) std::swap(a, b);
  if (const std::optional<Number> mask = constant_of(b)) {
    if (const std::optional<Number> other = constant_of(a)) return constant(*mask & *other, bits);
    if ((*mask & (*mask + 1)) == 0) return slice(a, 0, std::popcount(*mask), bits);
  }
  if (a == b) return a;
  if (a == invert(b)) return constant(0, bits);
  return intern({Kind::And, bits, {std::min(a, b), std::max(a, b)}, {}});
}

Term Terms::all(const TermList& conditions) {
  Term result = kYes;
  for (const Term condition : conditions) result = both(result, condition);
  return result;
}

Term Terms::exclusive(const TermList& operands) {
  const std::size_t bits = width(operands[0]);
  TermList flat;
  for (const Term term : operands) append(flat, is(term, Kind::Xor) ? (*this)[term].operands : TermList{term});
  std::sort(flat.begin(), flat.end());
  TermList odd;
  Number mask = 0;
  for (const Term term : flat) {
    if (const std::optional<Number> value = constant_of(term)) {
      mask ^= *value;
    } else if (!odd.empty() && odd.back() == term) {
      odd.pop_back();
    } else {
      odd.push_back(term);
    }
  }
  if (bits == 1 || odd.empty()) {
    std::vector<Summand> summands;
    for (const Term term : odd) summands.emplace_back(term, 1);
    return sum(bits, std::move(summands), mask);
  }
  if (odd.size() == 1 && (mask == 0 || mask == all_ones(bits))) return mask == 0 ? odd[0] : invert(odd[0]);
  if (mask != 0) odd.push_back(constant(mask, bits));
  return intern({Kind::Xor, bits, std::move(odd), {}});
}

Term Terms::choose(Term condition, Term high, Term low) {
  if (condition == kYes || high == low) return high;
  if (condition == kNo) return low;
  if (const std::optional<Term> plain = denied(condition)) return choose(*plain, low, high);
  if (width(high) == 1) return either(both(condition, high), both(invert(condition), low));
  return intern({Kind::Choice, width(high), {condition, high, low}, {}});
}

std::optional<Term> Terms::narrowed(Term a, std::size_t width) {
  const Node& node = (*this)[a];
  if (node.kind == Kind::Variable || node.kind == Kind::Slice || node.kind == Kind::Quotient) return std::nullopt;
  // Single bits of a large term would each copy it.
  if (width == 1 && node.kind != Kind::Sum) return std::nullopt;
  if (const auto known = narrowed_.find({a, width}); known != narrowed_.end()) return known->second;
  TermList operands = node.operands;
  for (std::size_t i = node.kind == Kind::Choice ? 1 : 0; i < operands.size(); ++i) {
    const Kind kind = (*this)[operands[i]].kind;
    const bool is_flat = kind == Kind::Variable || kind == Kind::Slice || node.kind == Kind::Sum ||
                         node.kind == Kind::Choice || constant_of(operands[i]);
    if (!is_flat) return std::nullopt;
    operands[i] = slice(operands[i], 0, width, width);
  }
  return narrowed_[{a, width}] = rebuild(a, operands);
}

Term Terms::slice(Term a, std::size_t low, std::size_t count, std::size_t width) {
  const Node& node = (*this)[a];
  count = std::min({count, width, node.width - std::min(low, node.width)});
  if (count == 0) return constant(0, width);
  if (const std::optional<Number> value = constant_of(a)) return constant(*value >> low & all_ones(count), width);
  if (count == node.width && width == node.width) return a;
  if (node.kind == Kind::Slice) {
    const std::size_t kept = node.numbers[1] - std::min<std::size_t>(low, node.numbers[1]);
    return slice(node.operands[0], node.numbers[0] + low, std::min(count, kept), width);
  }
  if (const std::optional<Term> narrow = low == 0 && count < node.width ? narrowed(a, count) : std::nullopt)
    return slice(*narrow, 0, count, width);
  return intern({Kind::Slice, width, {a}, {low, count}});
}

Term Terms::is_zero(Term a) {
  const std::size_t bits = width(a);
  if (bits == 1) return invert(a);
  const auto [summands, rest] = polynomial(a);
  if (summands.empty()) return rest == 0 ? kYes : kNo;
  Number coefficients = 0;
  for (const auto& [term, coefficient] : summands) coefficients |= coefficient;
  if (std::countr_zero(rest) < std::countr_zero(coefficients)) return kNo;
  return intern({Kind::IsZero, 1, {is_negative(summands[0].second, bits) ? scaled(a, -Number{1}) : a}, {}});
}

Term Terms::less(Term a, Term b) {
  const std::optional<Number> low = constant_of(a);
  const std::optional<Number> high = constant_of(b);
  if (low && high) return *low < *high ? kYes : kNo;
  if (a == b || high == 0 || low == all_ones(width(a))) return kNo;
  if (low == 0) return invert(is_zero(b));
  if (high == 1) return is_zero(a);
  return intern({Kind::Less, 1, {a, b}, {}});
}

Term Terms::rebuild(Term term, const TermList& operands) {
  const Node& node = (*this)[term];
  if (operands == node.operands) return term;
  switch (node.kind) {
    case Kind::Quotient: return quotient(operands[0], operands[1]);
    case Kind::And: return both(operands[0], operands[1]);
    case Kind::Xor: return exclusive(operands);
    case Kind::Choice: return choose(operands[0], operands[1], operands[2]);
    case Kind::Slice: return slice(operands[0], node.numbers[0], node.numbers[1], node.width);
    case Kind::IsZero: return is_zero(operands[0]);
    case Kind::Less: return less(operands[0], operands[1]);
    case Kind::Product: {
      Term product = operands[0];
      for (std::size_t i = 1; i < operands.size(); ++i) product = times(product, operands[i]);
      return product;
    }
    case Kind::Variable:
    case Kind::Sum: break;
  }
  std::vector<Summand> summands;
  for (std::size_t i = 0; i < operands.size(); ++i) summands.emplace_back(operands[i], node.numbers[i]);
  return sum(width(operands[0]), std::move(summands), node.numbers.back());
}

std::optional<Term> Terms::denied(Term term) const {
  const Node& node = (*this)[term];
  const bool is_denial = node.width == 1 && node.kind == Kind::Sum && node.operands.size() == 1;
  return is_denial ? std::optional(node.operands[0]) : std::nullopt;
}

void Terms::add_conjuncts(Term condition, TermList& to) const {
  if (is(condition, Kind::And)) {
    std::unordered_set<Term> seen;
    for (TermList pending{condition}; !pending.empty();) {
      const Term top = pending.back();
      pending.pop_back();
      if (!seen.insert(top).second) continue;
      is(top, Kind::And) ? append(pending, (*this)[top].operands) : add_conjuncts(top, to);
    }
  } else if (condition != kYes && std::find(to.begin(), to.end(), condition) == to.end()) {
    to.push_back(condition);
  }
}

TermList Terms::below(TermList roots) const {
  std::unordered_set<Term> seen;
  while (!roots.empty()) {
    const Term top = roots.back();
    roots.pop_back();
    if (seen.insert(top).second) append(roots, (*this)[top].operands);
  }
  count_work(60 * seen.size());
  roots.assign(seen.begin(), seen.end());
  std::sort(roots.begin(), roots.end());
  return roots;
}

Variables Terms::variables_of(const TermList& list) const {
  Variables set;
  for (const Term term : list) set |= (*this)[term].variables;
  return set;
}

TermList Terms::listed(const Variables& set) const {
  TermList list;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    if (set[i]) list.push_back(variables_[i]);
  }
  return list;
}

Number Terms::value(Term term, const Values& values) const {
  ++evaluations_;
  return evaluate(term, values);
}

bool Terms::hold(const TermList& conditions, const Values& values) const {
  ++evaluations_;
  return std::all_of(conditions.begin(), conditions.end(), [&](Term term) { return evaluate(term, values) != 0; });
}

Number Terms::evaluate(Term term, const Values& values) const {
  const Node& node = (*this)[term];
  if (node.kind == Kind::Variable) return node.numbers[0] < values.size() ? values[node.numbers[0]] : 0;
  auto& [when, result] = evaluated_[static_cast<std::size_t>(term)];
  if (std::exchange(when, evaluations_) == evaluations_) return result;
  count_work(15);
  const auto at = [&](std::size_t place) { return evaluate(node.operands[place], values); };
  result = node.kind == Kind::Sum ? node.numbers.back() : node.kind == Kind::Product ? 1 : 0;
  switch (node.kind) {
    case Kind::Quotient: return result = at(1) == 0 ? all_ones(node.width) : at(0) / at(1);
    case Kind::And: return result = at(0) & at(1);
    case Kind::Choice: return result = at(at(0) != 0 ? 1 : 2);
    case Kind::Slice: return result = at(0) >> node.numbers[0] & all_ones(node.numbers[1]);
    case Kind::IsZero: return result = at(0) == 0 ? 1 : 0;
    case Kind::Less: return result = at(0) < at(1) ? 1 : 0;
    default: break;
  }
  for (std::size_t i = 0; i < node.operands.size(); ++i) {
    result = node.kind == Kind::Sum       ? result + node.numbers[i] * at(i)
             : node.kind == Kind::Product ? result * at(i)
                                          : result ^ at(i);
  }
  return result &= all_ones(node.width);
}

}  // namespace hs::terms
