#include "exact/exact.hpp"

#include <array>

#include "aligned/alignment.hpp"
#include "base/assertion.hpp"
#include "base/sorted.hpp"
#include "exact/question.hpp"
#include "passes/disjuncts.hpp"
#include "programs/product_program.hpp"

namespace hs {
namespace {

/// Of all aligned products together, against those of the procedures.
constexpr double kAlignedShare = 0.5;
constexpr double kAlignedShareOnWords = 5;
constexpr double kProgramShareOnWords = 10;
constexpr double kProgramShareOnRanges = 0.15;

bool applies(const Method& method, const Query& query, const Synchronous& shape) {
  switch (method.scope) {
    case Method::Scope::Decidable: return query.blocks() == 1;
    case Method::Scope::InStep: return query.blocks() == 2 && !shape.stutters();
    // Even without alternation, the graphs of stutter traces are often far smaller than the product that waits.
    case Method::Scope::AlternatesOrStutters: return query.blocks() > 1 || shape.stutters();
    default: return method.scope == Method::Scope::Any;
  }
}

/// On words it is quick to answer or give up. On bits it is of use only where nothing else decides.
Contender<Answer> product_program(const std::shared_ptr<const Query>& query, bool is_decidable,
                                  const Strategy& strategy) {
  Contender<Answer> method = strategy.contender<Answer>(
      Method::product_program, [query](const Strategy&, const Budget& own) { return by_product_program(*query, own); });
  const bool is_wanted = !is_decidable || has_arithmetic(*query) || strategy.names(Method::product_program);
  if (strategy.emphasis() == Emphasis::Certificate || !is_wanted || !suits_product_program(*query)) method.share = 0;
  method.share *= computes_on_words(*query) ? kProgramShareOnWords : is_decidable ? kProgramShareOnRanges : 1;
  return method;
}

std::optional<Answer> decide_generally(const std::shared_ptr<const Query>& query, const Strategy& strategy,
                                       const Budget& budget) {
  const auto aligned = [=](const Budget& own) { return answer_by_alignment(*query, own, strategy); };
  const Contender<Answer> on_terms = product_program(query, false, strategy);
  try {
    return on_terms.share == 0 ? aligned(budget) : first_answer<Answer>({on_terms, {1, aligned}}, budget);
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

std::optional<Answer> decide_whole(Query query, const Strategy& strategy, double aligned_seconds,
                                   const Budget& budget) {
  const std::optional<Synchronous> shape = synchronise(query.formulas, query.goal, query.size());
  const auto shared = std::make_shared<const Query>(std::move(query));
  if (!shape) {
    std::optional<Answer> answer;
    budget.attempt(aligned_seconds, [&](const Budget& slice) { answer = decide_generally(shared, strategy, slice); });
    return answer;
  }
#define HS_ENTRY(id, ...) std::pair(Method::id, &by_##id),
  constexpr std::array kProcedures{HS_PROCEDURES(HS_ENTRY)};
  std::vector<Contender<Answer>> methods{product_program(shared, true, strategy)};
  for (const auto& [id, procedure] : kProcedures) {
    const Method& method = all_methods()[id];
    // Only the provers give certificates.
    const bool is_of_use = strategy.emphasis() != Emphasis::Certificate || method.kind == Method::Kind::Product;
    if (!is_of_use || !applies(method, *shared, *shape)) continue;
    methods.push_back(strategy.contender<Answer>(
        id, [shared, shape, procedure = procedure](const Strategy& inner, const Budget& own) {
          return procedure({*shared, *shape, inner}, own);
        }));
  }
  if (shape->stutters()) {
    methods.push_back({needs_alignment(*shared) ? kAlignedShareOnWords : kAlignedShare,
                       [=](const Budget& own) { return answer_by_alignment(*shared, own, strategy); }});
  }
  try {
    return first_answer(methods, budget);
  } catch (const TooLarge& obstacle) {
    return Answer::open(obstacle.what());
  }
}

/// Traces for one part count only if all that the other parts read repeats on them too.
std::optional<Answer> by_parts(const Query& query, const std::vector<Formula>& goals, const Strategy& strategy,
                               double aligned_seconds, const Budget& budget) {
  Answer all = Answer::impossible();
  all.is_checked_in_parts = true;
  std::vector<std::function<std::string()>> scripts;
  for (const Formula goal : goals) {
    Query part = query;
    part.goal = goal;
    std::optional<Answer> answer = decide_whole(std::move(part), strategy, aligned_seconds, budget);
    if (!answer || answer->outcome == Answer::Outcome::Open) return std::nullopt;
    ensure(answer->outcome == Answer::Outcome::Impossible || answer->traces.size() == query.outer_size(),
           "a conjunct was settled without a trace for each quantifier");
    all.is_checked_in_parts = all.is_checked_in_parts && (answer->certificate || answer->smt_lib);
    all.credit.add(answer->credit);
    append(all.proof.invariant, answer->proof.invariant);
    append(all.proof.rankings, answer->proof.rankings);
    append(all.proof.witness, answer->proof.witness);
    scripts.push_back(answer->smt_lib);
    if (answer->outcome == Answer::Outcome::Impossible) continue;
    for (std::size_t place = 0; place < answer->traces.size(); ++place) {
      const Run run = Run(query.models[place]->system, answer->traces[place]).closed();
      if (!run.loop() || !run.repeats(query.formulas.probed(query.goal, trace_var(place)))) return std::nullopt;
      answer->traces[place] = run.trace();
    }
    return answer;
  }
  if (std::count(scripts.begin(), scripts.end(), nullptr) > 0) return all;
  all.smt_lib = [scripts] {
    std::string whole;
    for (const auto& script : scripts) whole += script();
    return whole;
  };
  return all;
}

}  // namespace

std::optional<Answer> decide_exactly(Query query, const Strategy& strategy, const Budget& budget,
                                     double aligned_seconds) {
  const bool splits = strategy.emphasis() != Emphasis::Certificate && strategy.allows(Method::conjuncts);
  const std::vector<Formula> goals = splits ? independent_goals(query) : std::vector<Formula>();
  if (goals.empty()) return decide_whole(std::move(query), strategy, aligned_seconds, budget);
  const auto parts = [=](const Strategy& inner, const Budget& own) {
    return by_parts(query, goals, inner, aligned_seconds, own);
  };
  const auto whole = [=](const Budget& own) {
    std::optional<Answer> answer = decide_whole(query, strategy, aligned_seconds, own);
    if (answer && !answer->is_verdict()) throw TooLarge(answer->reason);
    return answer;
  };
  try {
    return first_answer<Answer>({strategy.contender<Answer>(Method::conjuncts, parts), {1, whole}}, budget);
  } catch (const TooLarge& obstacle) {
    return synchronise(query.formulas, query.goal, query.size()) ? std::optional(Answer::open(obstacle.what()))
                                                                 : std::nullopt;
  }
}

}  // namespace hs
