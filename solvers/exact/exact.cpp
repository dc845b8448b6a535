#include "exact/exact.hpp"

#include <array>

#include "aligned/alignment.hpp"
#include "alternation/simulation_game.hpp"
#include "alternation/skolem_function.hpp"
#include "automata/procedure.hpp"
#include "bdd/bdd_session.hpp"
#include "methods/portfolio.hpp"
#include "passes/disjuncts.hpp"
#include "provers/emptiness.hpp"
#include "self_composition.hpp"

namespace hs {
namespace {

/// A query of a decidable kind. Each method gets its own copy.
struct Question {
  Query query;
  Synchronous shape;
  Emphasis emphasis;
};

std::optional<Answer> by_fair_cycles(Question q, const Budget& budget) {
  auto [traces, certificate] = find_traces(*self_composition(q.query, q.shape), 0, q.query.size(), budget, q.emphasis);
  return traces ? Answer::found(std::move(*traces)) : Answer::impossible(certificate);
}

std::optional<Answer> by_witness_function(Question q, const Budget& budget) {
  if (q.emphasis != Emphasis::Certificate) q.emphasis = Emphasis::Balanced;
  return prove_by_skolem_function(q.query, q.emphasis, budget);
}

std::optional<Answer> by_game(Question q, const Budget& budget) {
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

std::optional<Answer> by_alignment(Question q, const Budget& budget) {
  return answer_by_alignment(std::move(q.query), budget);
}

bool is_plain(const Question& q) { return q.query.blocks() == 1; }
bool alternates_once_in_step(const Question& q) { return q.query.blocks() == 2 && !q.shape.stutters(); }
bool stutters_on_bits(const Question& q) { return q.shape.stutters() && !needs_alignment(q.query); }
bool stutters_on_words(const Question& q) { return q.shape.stutters() && needs_alignment(q.query); }
// Even without alternation, the graphs of stutter traces are often far smaller than the product that waits.
bool alternates_or_stutters(const Question& q) { return q.query.blocks() > 1 || q.shape.stutters(); }

struct Way {
  std::optional<Answer> (*run)(Question, const Budget&);
  bool (*applies)(const Question&);
  double share;
  bool certifies;
};

constexpr std::array kWays{Way{by_fair_cycles, is_plain, 1, true},
                           Way{by_witness_function, alternates_once_in_step, 0.3, true},
                           Way{by_automata, alternates_or_stutters, 1, false},
                           Way{by_game, alternates_once_in_step, 0.7, false},
                           Way{by_alignment, stutters_on_bits, 0.5, true},
                           Way{by_alignment, stutters_on_words, 5, true}};

std::optional<Answer> decide_whole(Query query, Emphasis emphasis, double aligned_seconds, const Budget& budget) {
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  if (!shape) {
    std::optional<Answer> answer;
    budget.attempt(aligned_seconds,
                   [&](const Budget& slice) { answer = answer_by_alignment(std::move(query), slice); });
    return answer;
  }
  const auto question = std::make_shared<const Question>(Question{std::move(query), *shape, emphasis});
  std::vector<Method<Answer>> methods;
  for (const Way& way : kWays) {
    if (!way.applies(*question) || (emphasis == Emphasis::Certificate && !way.certifies)) continue;
    methods.push_back({way.share, [question, way](const Budget& own) { return way.run(*question, own); }});
  }
  try {
    return first_answer(methods, budget);
  } catch (const TooLarge& obstacle) {
    return Answer::open(obstacle.what());
  }
}

/// Traces for one part count only if all that the other parts read repeats on them too.
std::optional<Answer> by_parts(const Query& query, const std::vector<Formula>& goals, Emphasis emphasis,
                               double aligned_seconds, const Budget& budget) {
  Answer all = Answer::impossible();
  all.is_checked_in_parts = true;
  for (const Formula goal : goals) {
    Query part = query;
    part.goal = goal;
    std::optional<Answer> answer = decide_whole(std::move(part), emphasis, aligned_seconds, budget);
    if (!answer || answer->outcome == Answer::Outcome::Open) return std::nullopt;
    all.is_checked_in_parts = all.is_checked_in_parts && answer->certificate;
    if (answer->outcome == Answer::Outcome::Impossible) continue;
    for (std::size_t place = 0; place < answer->traces.size(); ++place) {
      const Run run = Run(query.models[place]->system, answer->traces[place]).closed();
      if (!run.loop() || !run.repeats(query.formulas.probed(query.goal, trace_var(place)))) return std::nullopt;
      answer->traces[place] = run.trace();
    }
    return answer;
  }
  return all;
}

std::optional<Answer> decide(Query query, Emphasis emphasis, double aligned_seconds, const Budget& budget) {
  const std::vector<Formula> goals =
      emphasis == Emphasis::Certificate ? std::vector<Formula>() : independent_goals(query);
  if (goals.empty()) return decide_whole(std::move(query), emphasis, aligned_seconds, budget);
  const auto whole = [=](const Budget& own) {
    std::optional<Answer> answer = decide_whole(query, emphasis, aligned_seconds, own);
    if (answer && answer->outcome == Answer::Outcome::Open) throw TooLarge(answer->reason);
    return answer;
  };
  try {
    return first_answer<Answer>(
        {{2, [=](const Budget& own) { return by_parts(query, goals, emphasis, aligned_seconds, own); }}, {1, whole}},
        budget);
  } catch (const TooLarge& obstacle) {
    return synchronise(query.formulas, query.goal, query.size()) ? std::optional(Answer::open(obstacle.what()))
                                                                 : std::nullopt;
  }
}

}  // namespace

std::optional<Answer> decide_exactly(Query query, bool beside_search, const Budget& budget, Progress& progress,
                                     double aligned_seconds) {
  progress.stage = "deciding";
  return decide(std::move(query), beside_search ? Emphasis::Proof : Emphasis::Balanced, aligned_seconds, budget);
}

Answer prove_with_certificate(Query query, const Budget& budget) {
  return decide(std::move(query), Emphasis::Certificate, kForever, budget).value_or(Answer());
}

}  // namespace hs
