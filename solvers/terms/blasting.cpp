// Bit-blasting. Sums that differ only by a constant, or by a power of two as a factor, share their adders, since a SAT
// solver is slow to relate two that do not.

#include "terms/blasting.hpp"

#include <bit>

#include "model/bits.hpp"

namespace hs::terms {
namespace {

Signals doubled(Signals word, std::size_t times) {
  const std::size_t width = word.size();
  word.insert(word.begin(), times, kFalse);
  word.resize(width);
  return word;
}

}  // namespace

bool is_unknown_to_gates(const Terms& terms, Term term) {
  return terms.is(term, Kind::Product) ||
         (terms.is(term, Kind::Quotient) && !terms.constant_of(terms[term].operands[1]));
}

const Signals& Blasting::operator()(Term term) {
  const auto known = words_.find(term);
  return known != words_.end() ? known->second : words_.emplace(term, build(term)).first->second;
}

Signals Blasting::sum(Term term) {
  const std::size_t width = terms_.width(term);
  auto [summands, rest] = terms_.polynomial(term);
  Signals total = bits::constant(static_cast<std::int64_t>(rest), width);
  if (summands.empty()) return total;
  if (summands.size() == 1 && summands[0].second == all_ones(width) && rest == all_ones(width))
    return bits::invert((*this)(summands[0].first));
  if (rest != 0) return bits::add(circuit_, (*this)(terms_.sum(width, summands)), total);
  Number coefficients = 0;
  for (const auto& [summand, coefficient] : summands) coefficients |= coefficient;
  if (const int twos = std::countr_zero(coefficients); twos > 0) {
    for (auto& [summand, coefficient] : summands) {
      const Number smaller = magnitude(coefficient, width) >> twos;
      coefficient = is_negative(coefficient, width) ? -smaller : smaller;
    }
    return doubled((*this)(terms_.sum(width, summands)), twos);
  }
  // Signed digits turn each run of ones in a coefficient into one addition and one subtraction.
  std::vector<Signals> subtracted;
  for (auto [summand, digits] : summands) {
    for (std::size_t place = 0; place < width; ++place, digits >>= 1U) {
      if (digits % 2 == 0) continue;
      const Signals shifted = doubled((*this)(summand), place);
      if (digits % 4 == 3) {
        subtracted.push_back(shifted);
        ++digits;
      } else {
        total = bits::add(circuit_, total, shifted);
      }
    }
  }
  for (const Signals& word : subtracted) total = bits::subtract(circuit_, total, word);
  return total;
}

Signal Blasting::is_zero(Term term) {
  const auto [left, right] = terms_.as_difference(term);
  const Signals& one = (*this)(left);
  return bits::equal(circuit_, one, (*this)(right));
}

Signals Blasting::build(Term term) {
  const Node& node = terms_[term];
  if (node.kind == Kind::Sum) return sum(term);
  if (node.kind == Kind::IsZero) return {is_zero(node.operands[0])};
  Signals word(node.width);
  if (node.kind == Kind::Variable || is_unknown_to_gates(terms_, term)) {
    for (Signal& bit : word) bit = circuit_.leaf();
    return word;
  }
  std::vector<Signals> operands;
  for (const Term operand : node.operands) operands.push_back((*this)(operand));
  switch (node.kind) {
    case Kind::Quotient: return bits::divide(circuit_, operands[0], operands[1], false).first;
    case Kind::And: return bits::both(circuit_, operands[0], operands[1]);
    case Kind::Choice: return bits::choose(circuit_, operands[0][0], operands[1], operands[2]);
    case Kind::Less: return {bits::less(circuit_, operands[0], operands[1], false)};
    case Kind::Slice:
      for (std::size_t i = 0; i < node.numbers[1]; ++i) word[i] = operands[0][node.numbers[0] + i];
      return word;
    default:
      for (const Signals& operand : operands) word = bits::differ(circuit_, word, operand);
      return word;
  }
}

}  // namespace hs::terms
