#include "automata/procedure.hpp"
#include "engine.hpp"
#include "self_composition.hpp"
#include "symbolic/emptiness.hpp"
#include "symbolic/game.hpp"
#include "witness_function.hpp"

namespace hs {
namespace {

Answer answer_with(std::optional<std::vector<Trace>> traces) {
  return traces ? Answer::found(std::move(*traces)) : Answer::impossible();
}

Answer answer_from(const Composition& product, FairLassoSearch& cycles, std::size_t traces, const Budget& budget) {
  Answer answer = answer_with(traces_of(product, cycles.run(budget), 0, traces));
  answer.certificate = cycles.certificate();
  return answer;
}

/// One way to an answer. It gives nothing once it is sure that it has none.
struct Method {
  const char* name;
  double share;
  std::function<std::optional<Answer>(const Budget&)> run;
};

/// The methods take turns on growing slices of time, as each is quick on problems that are hopeless for the others.
Answer take_turns(std::vector<Method> methods, const Budget& budget, Progress& progress) {
  std::string obstacle;
  for (double seconds = 0.1; !methods.empty(); seconds *= 4) {
    for (auto method = methods.begin(); method != methods.end();) {
      std::optional<Answer> answer;
      bool ended = true;
      progress.stage = method->name;
      try {
        ended = budget.attempt(methods.size() == 1 ? kForever : seconds * method->share,
                               [&](const Budget& slice) { answer = method->run(slice); });
      } catch (const TooLarge& error) {
        obstacle = error.what();
      }
      if (answer) return *answer;
      method = ended ? methods.erase(method) : method + 1;
    }
  }
  return Answer::open(obstacle);
}

}  // namespace

std::optional<Answer> decide_exactly(Query query, bool beside_search, const Budget& budget, Progress& progress) {
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape) return std::nullopt;
  const auto refuted = [](bool proved) { return proved ? std::optional(Answer::impossible()) : std::nullopt; };
  std::vector<Method> methods;
  VariableOrder order;
  std::unique_ptr<Composition> product;
  std::optional<FairLassoSearch> cycles;
  if (query.blocks() == 1) {
    product = self_composition(query, *shape);
    cycles.emplace(product->finish(), beside_search ? Emphasis::Proof : Emphasis::Balanced, budget);
    methods.push_back(
        {"fair cycles", 1, [&](const Budget& slice) { return answer_from(*product, *cycles, query.size(), slice); }});
  } else if (query.blocks() == 2 && !shape->stutters()) {
    methods.push_back({"witness function", 0.3, [&](const Budget& slice) {
                         return prove_by_witness_function(query, Emphasis::Balanced, slice);
                       }});
    methods.push_back(
        {"simulation", 1, [&](const Budget& slice) { return refuted(inner_traces_simulate(query, order, slice)); }});
  }
  // Even without alternation, the graphs of stutter traces are often far smaller than the product that waits.
  if (query.blocks() > 1 || shape->stutters()) {
    methods.push_back({"automata", 1, [&](const Budget& slice) {
                         return answer_with(AutomataProcedure(query, *shape, slice).find());
                       }});
  }
  return take_turns(std::move(methods), budget, progress);
}

Answer prove_with_certificate(Query query, const Budget& budget) {
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape || query.blocks() > 2) return {};
  if (query.blocks() == 2) return prove_by_witness_function(query, Emphasis::Certificate, budget).value_or(Answer());
  const std::unique_ptr<Composition> product = self_composition(query, *shape);
  FairLassoSearch cycles(product->finish(), Emphasis::Certificate, budget);
  return answer_from(*product, cycles, query.size(), budget);
}

}  // namespace hs
