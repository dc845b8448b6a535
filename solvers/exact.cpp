#include "automata/procedure.hpp"
#include "engine.hpp"
#include "self_composition.hpp"
#include "symbolic/emptiness.hpp"
#include "symbolic/game.hpp"

namespace hs {
namespace {

Answer answer_with(std::optional<std::vector<Trace>> traces) { return traces ? Answer::found(std::move(*traces)) : Answer::impossible(); }

/// The simulation and the automata take turns, as each is quick on problems that are hopeless for the other.
Answer with_alternation(const Query& query, const Synchronous& shape, const Budget& budget, Progress& progress) {
  bool may_simulate = query.blocks() == 2 && !shape.stutters();
  std::optional<std::string> obstacle;
  for (double seconds = 0.25; may_simulate || !obstacle; seconds *= 4) {
    bool simulates = false;
    try {
      progress.stage = "simulation";
      const auto play = [&](const Budget& slice) { simulates = inner_traces_simulate(query, slice); };
      may_simulate = may_simulate && !budget.attempt(obstacle ? kForever : seconds, play);
    } catch (const TooLarge&) {
      may_simulate = false;
    }
    if (simulates) return Answer::impossible();
    try {
      progress.stage = "automata";
      std::optional<std::vector<Trace>> traces;
      const auto search = [&](const Budget& slice) { traces = AutomataProcedure(query, shape, slice).find(); };
      if (!obstacle && budget.attempt(may_simulate ? seconds : kForever, search)) return answer_with(std::move(traces));
    } catch (const TooLarge& error) {
      obstacle = error.what();
    }
  }
  return Answer::open(*obstacle);
}

}  // namespace

std::optional<Answer> decide_exactly(Query query, bool beside_search, const Budget& budget, Progress& progress) {
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape) return std::nullopt;
  if (query.blocks() > 1) return with_alternation(query, *shape, budget, progress);
  progress.stage = "fair cycles";
  const std::unique_ptr<Composition> product = self_composition(query, *shape);
  return answer_with(find_traces(*product, 0, query.size(), budget, beside_search ? Emphasis::Proof : Emphasis::Balanced));
}

}  // namespace hs
