#include "terms/term_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace hs::terms {
namespace {

/// A term is a graph, whose text may be exponentially longer.
constexpr std::size_t kLongestText = 400;

/// The last variable that the equation can be solved for stands alone on the left.
std::pair<Term, Term> sides_of(Terms& terms, Term zero) {
  const std::vector<Summand> summands = terms.polynomial(zero).first;
  const auto alone = std::find_if(summands.rbegin(), summands.rend(), [&](const Summand& summand) {
    return terms.is(summand.first, Kind::Variable) && magnitude(summand.second, terms.width(zero)) == 1;
  });
  if (alone == summands.rend()) return {zero, terms.constant(0, terms.width(zero))};
  return {alone->first, terms.minus(alone->first, terms.scaled(zero, alone->second))};
}

class Printer {
public:
  explicit Printer(Terms& terms) : terms_(terms) {}

  std::string operator()(Term term) {
    const auto known = texts_.find(term);
    if (known != texts_.end()) return known->second;
    const std::string text = spelled(term);
    return texts_[term] = text.size() > kLongestText ? "..." : text;
  }

private:
  std::string operand(Term term) {
    const std::string text = (*this)(term);
    return text.find(' ') == std::string::npos || terms_.is(term, Kind::Variable) ? text : "(" + text + ")";
  }

  std::string operands(Term term, const char* separator) {
    std::vector<std::string> parts;
    for (const Term own : terms_[term].operands) parts.push_back(operand(own));
    return join(parts, separator);
  }

  std::string side(Term term) {
    return terms_.is(term, Kind::Sum) || terms_.is(term, Kind::Product) ? (*this)(term) : operand(term);
  }

  /// `-1 - (~a & ~b)` is `a | b`.
  std::optional<std::string> disjunction(Term term) {
    const Term inverted = terms_.invert(term);
    if (!terms_.is(inverted, Kind::And)) return std::nullopt;
    const TermList& sides = terms_[inverted].operands;
    const std::string left = operand(terms_.invert(sides[0]));
    return left + " | " + operand(terms_.invert(sides[1]));
  }

  std::string sum(Term term) {
    const std::size_t width = terms_.width(term);
    auto [summands, rest] = terms_.polynomial(term);
    if (summands.empty()) return width > 1 ? std::to_string(rest) : rest == 0 ? "FALSE" : "TRUE";
    if (width == 1) return rest == 0 ? operands(term, " xor ") : "!" + operand(terms_.invert(term));
    std::stable_partition(summands.begin(), summands.end(),
                          [&](const Summand& summand) { return !is_negative(summand.second, width); });
    std::string text;
    const auto add = [&](Number coefficient, const std::string& factor) {
      const Number size = magnitude(coefficient, width);
      text += is_negative(coefficient, width) ? (text.empty() ? "-" : " - ") : text.empty() ? "" : " + ";
      text += factor.empty() ? std::to_string(size) : size == 1 ? factor : fmt::format("{} * {}", size, factor);
    };
    for (const auto& [summand, coefficient] : summands) add(coefficient, side(summand));
    if (rest != 0) add(rest, "");
    return text;
  }

  std::string equation(Term zero, const char* relation) {
    const auto [left, right] = sides_of(terms_, zero);
    return side(left) + relation + side(right);
  }

  std::string comparison(Term a, const char* relation, Term b) {
    const std::size_t width = terms_.width(a);
    const auto is_biased = [&](Term term) {
      return !terms_.constant_of(term) && magnitude(terms_.polynomial(term).second, width) > all_ones(width) / 4;
    };
    if (width < 3 || (!is_biased(a) && !is_biased(b))) return side(a) + relation + side(b);
    return fmt::format("signed({}){}signed({})", (*this)(terms_.biased(a)), relation, (*this)(terms_.biased(b)));
  }

  std::string spelled(Term term) {
    const Node& node = terms_[term];
    if (const std::optional<Term> plain = terms_.denied(term)) {
      const TermList& own = terms_[*plain].operands;
      if (terms_.is(*plain, Kind::IsZero)) return equation(own[0], " != ");
      if (terms_.is(*plain, Kind::Less)) return comparison(own[1], " <= ", own[0]);
    }
    switch (node.kind) {
      case Kind::Variable: return terms_.name(term);
      case Kind::Sum: {
        const std::optional<std::string> either = disjunction(term);
        return either ? *either : sum(term);
      }
      case Kind::Product: return operands(term, " * ");
      case Kind::Quotient: return operands(term, " / ");
      case Kind::And: return operands(term, " & ");
      case Kind::Xor: return operands(term, " xor ");
      case Kind::Choice:
        return operand(node.operands[0]) + " ? " + side(node.operands[1]) + " : " + side(node.operands[2]);
      case Kind::IsZero: return equation(node.operands[0], " = ");
      case Kind::Less: return comparison(node.operands[0], " < ", node.operands[1]);
      case Kind::Slice: break;
    }
    const auto [low, count] = std::pair(node.numbers[0], node.numbers[1]);
    if (count == terms_.width(node.operands[0])) return (*this)(node.operands[0]);
    return fmt::format("{}[{}:{}]", operand(node.operands[0]), low + count - 1, low);
  }

  Terms& terms_;
  std::map<Term, std::string> texts_;
};

std::string smt_lib_node(const Terms& terms, Term term, std::vector<std::string> operands) {
  const Node& node = terms[term];
  const auto number = [](Number value, std::size_t width) { return fmt::format("(_ bv{} {})", value, width); };
  const auto apply = [&](const char* operation) {
    std::string text = operands[0];
    for (std::size_t i = 1; i < operands.size(); ++i) text = fmt::format("({} {} {})", operation, text, operands[i]);
    return text;
  };
  switch (node.kind) {
    case Kind::Variable: {
      std::string name = printable(terms.name(term));
      std::erase_if(name, [](char c) { return c == '|' || c == '\\'; });
      return fmt::format("|{}#{}|", name, terms.index(term));
    }
    case Kind::Product: return apply("bvmul");
    case Kind::Quotient: return apply("bvudiv");
    case Kind::And: return apply("bvand");
    case Kind::Xor: return apply("bvxor");
    case Kind::Choice: return fmt::format("(ite (= #b1 {}) {} {})", operands[0], operands[1], operands[2]);
    case Kind::IsZero:
      return fmt::format("(ite (= {} {}) #b1 #b0)", operands[0], number(0, terms.width(node.operands[0])));
    case Kind::Less: return fmt::format("(ite {} #b1 #b0)", apply("bvult"));
    case Kind::Slice:
      return fmt::format("((_ zero_extend {}) ((_ extract {} {}) {}))", node.width - node.numbers[1],
                         node.numbers[0] + node.numbers[1] - 1, node.numbers[0], operands[0]);
    case Kind::Sum: break;
  }
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (node.numbers[i] != 1)
      operands[i] = fmt::format("(bvmul {} {})", number(node.numbers[i], node.width), operands[i]);
  }
  if (operands.empty() || node.numbers.back() != 0) operands.push_back(number(node.numbers.back(), node.width));
  return apply("bvadd");
}

}  // namespace

std::string text_of(Terms& terms, Term term) { return Printer(terms)(term); }

std::string smt_lib_of(const Terms& terms, Term term) {
  const TermList nodes = terms.below({term});
  std::map<Term, std::size_t> uses;
  for (const Term node : nodes) {
    for (const Term operand : terms[node].operands) ++uses[operand];
  }
  std::map<Term, std::string> texts;
  std::string bindings;
  std::size_t bound = 0;
  for (const Term node : nodes) {
    std::vector<std::string> operands;
    for (const Term operand : terms[node].operands) operands.push_back(texts.at(operand));
    std::string& text = texts[node] = smt_lib_node(terms, node, operands);
    if (operands.empty() || uses[node] < 2) continue;
    const std::string name = fmt::format("t{}", bound++);
    bindings += fmt::format("(let (({} {})) ", name, std::exchange(text, name));
  }
  return bindings + texts.at(term) + std::string(bound, ')');
}

std::string smt_lib_truth(Terms& terms, Term condition) {
  if (const std::optional<Term> plain = terms.denied(condition)) return "(not " + smt_lib_truth(terms, *plain) + ")";
  const TermList& sides = terms[condition].operands;
  if (terms.is(condition, Kind::Less))
    return fmt::format("(bvult {} {})", smt_lib_of(terms, sides[0]), smt_lib_of(terms, sides[1]));
  const auto [left, right] = terms.is(condition, Kind::IsZero) ? sides_of(terms, sides[0]) : std::pair(condition, kYes);
  return fmt::format("(= {} {})", smt_lib_of(terms, left), smt_lib_of(terms, right));
}

std::string smt_lib_sort(const Terms& terms, Term term) { return fmt::format("(_ BitVec {})", terms.width(term)); }

}  // namespace hs::terms
