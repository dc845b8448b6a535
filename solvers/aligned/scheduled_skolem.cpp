#include "aligned/scheduled_skolem.hpp"

#include "aligned/attempt.hpp"
#include "aligned/latched_inputs.hpp"
#include "aligned/recurring_moves.hpp"
#include "aligned/witness_product.hpp"

namespace hs {

std::optional<Answer> prove_by_scheduled_skolem(Query query, const Strategy& strategy, const Budget& budget) {
  static constexpr const char* kRule =
      "each outer run goes ahead to its next segment, and the inner runs choose their inputs so as to match it";
  const std::optional<WitnessGoal> goal = witness_goal(query);
  if (!goal) return std::nullopt;
  const auto latched = std::make_shared<Query>(with_latched_inputs(std::move(query)));
  std::vector<Step> steps;
  for (const WitnessGoal::Link& link : goal->links) steps.push_back(link.step);
  const RecurringMoves recurring(*latched, steps, goal->given, budget);

  std::vector<Contender<Answer>> methods;
  for (const WitnessProduct::Usual usual : {WitnessProduct::Usual::Namesake, WitnessProduct::Usual::True}) {
    const std::shared_ptr<const WitnessProduct> product = WitnessProduct::of(*latched, *goal, recurring.moves, usual);
    methods.push_back({usual == WitnessProduct::Usual::Namesake ? 3.0 : 1.0, [=](const Budget& own) {
                         return prove_aligned(*product, strategy.with(Emphasis::Words), {}, kRule, own);
                       }});
  }
  return recurring.backing(first_answer(methods, budget));
}

}  // namespace hs
