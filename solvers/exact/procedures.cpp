// The procedures for the decidable fragments, each behind the one interface.

#include "alternation/simulation_game.hpp"
#include "alternation/skolem_function.hpp"
#include "automata/procedure.hpp"
#include "base/assertion.hpp"
#include "bdd/bdd_session.hpp"
#include "exact/question.hpp"
#include "provers/emptiness.hpp"
#include "self_composition.hpp"

namespace hs {

// Barthe, D'Argenio and Rezk (2004); for HyperLTL, Finkbeiner, Rabe and Sánchez (2015).
std::optional<Answer> by_self_composition(Question q, const Budget& budget) {
  ensure(q.query.blocks() == 1, "a self-composition was asked to decide alternation");
  auto [traces, certificate, credit] =
      find_traces(*self_composition(q.query, q.shape), 0, q.query.size(), budget, q.strategy);
  Answer answer = traces ? Answer::found(std::move(*traces)) : Answer::impossible(certificate);
  answer.credit = credit;
  return answer;
}

std::optional<Answer> by_skolem(Question q, const Budget& budget) {
  if (q.strategy.emphasis() != Emphasis::Certificate) q.strategy = q.strategy.with(Emphasis::Balanced);
  return prove_by_skolem_function(q.query, q.strategy, budget);
}

std::optional<Answer> by_simulation_game(Question q, const Budget& budget) {
  ensure(q.query.blocks() == 2 && !q.shape.stutters(), "a simulation was asked for out of lock step");
  VariableOrder order;
  bool simulates = false;
  in_time_slices(budget, kFirstTimeSlice / 4,
                 [&] { simulates = inner_traces_simulate(q.query, q.shape, order, budget); });
  return simulates ? std::optional(Answer::impossible()) : std::nullopt;
}

std::optional<Answer> by_automata(Question q, const Budget& budget) {
  std::optional<std::vector<Trace>> traces = AutomataProcedure(std::move(q.query), q.shape, budget).find();
  return traces ? Answer::found(std::move(*traces)) : Answer::impossible();
}

}  // namespace hs
