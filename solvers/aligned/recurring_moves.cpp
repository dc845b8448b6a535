#include "aligned/recurring_moves.hpp"

#include "provers/emptiness.hpp"

namespace hs {
namespace {

constexpr double kRecurringSeconds = 0.2;

}  // namespace

RecurringMoves::RecurringMoves(Query& query, const std::vector<Step>& steps, const Signals& given,
                               const Budget& budget) {
  std::set<Move> all;
  for (const Step& step : steps) all.insert(step.begin(), step.end());
  for (const Move& move : all) {
    if (move.gamma.empty() || !contains(query.outer(), place_of(move.trace))) continue;
    budget.attempt(kRecurringSeconds, [&](const Budget& slice) {
      const Emptiness found = find_fair_lasso(LastSegment(query, move, given).ordered(), Emphasis::Certificate, slice);
      if (found.lasso) return;
      moves.insert(move);
      certificates.push_back(found.certificate);
    });
  }
}

Answer RecurringMoves::backing(Answer answer) const {
  std::vector<std::shared_ptr<const Certificate>> all = certificates;
  all.push_back(answer.certificate);
  answer.certificate = Certificate::joint(all);
  return answer;
}

}  // namespace hs
