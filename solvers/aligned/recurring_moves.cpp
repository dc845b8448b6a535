#include "aligned/recurring_moves.hpp"

#include "methods/portfolio.hpp"
#include "provers/case_split/case_split.hpp"

namespace hs {
namespace {

/// Against 1 for the search on bits.
constexpr double kCasesShare = 3;
constexpr double kRecurringSeconds = 0.2;

}  // namespace

Emptiness search_bits(const ScheduledTraces& product, const Budget& budget) {
  return find_fair_lasso(product.ordered(), Emphasis::Certificate, budget);
}

std::optional<Answer> prove_empty(const std::shared_ptr<const ScheduledTraces>& product, const Budget& budget) {
  const auto by_cases = [product](const Budget& own) {
    const auto proof = prove_by_case_split(product->ordered().system, product->control(), true, own);
    return proof ? std::optional(Emptiness{{}, proof}) : std::nullopt;
  };
  const auto by_bits = [product](const Budget& own) { return std::optional(search_bits(*product, own)); };
  const auto found = first_answer<Emptiness>({{kCasesShare, by_cases}, {1, by_bits}}, budget);
  return found.lasso ? std::nullopt : std::optional(Answer::impossible(found.certificate));
}

RecurringMoves::RecurringMoves(Query& query, const std::vector<Step>& steps, const Signals& given,
                               const Budget& budget) {
  std::set<Move> all;
  for (const Step& step : steps) all.insert(step.begin(), step.end());
  for (const Move& move : all) {
    if (move.gamma.empty() || !contains(query.outer(), place_of(move.trace))) continue;
    budget.attempt(kRecurringSeconds, [&](const Budget& slice) {
      const Emptiness found = search_bits(LastSegment(query, move, given), slice);
      if (found.lasso) return;
      moves.insert(move);
      certificates.push_back(found.certificate);
    });
  }
}

Answer RecurringMoves::backing(Answer answer, std::string alignment) const {
  std::vector<std::shared_ptr<const Certificate>> all = certificates;
  all.push_back(answer.certificate);
  answer.certificate = Certificate::joint(all);
  answer.alignment = std::move(alignment);
  return answer;
}

}  // namespace hs
