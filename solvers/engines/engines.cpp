#include "engines/engines.hpp"

#include <fmt/core.h>

#include "aligned/alignment.hpp"
#include "base/assertion.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "bounded/expansion.hpp"
#include "bounded/lasso_simulation.hpp"
#include "bounded/search.hpp"
#include "engines/replay.hpp"
#include "exact/exact.hpp"
#include "programs/product_program.hpp"
#include "trajectories/scheduling.hpp"

namespace hs {
namespace {

using Outcome = Answer::Outcome;

/// For aligned products in the general logic, where the user counts on an end: with a bound, or in a comparison.
constexpr double kAlignedSeconds = 10;
/// For a proof without the shared memories, before one with them is tried.
constexpr double kAbstractionSeconds = 5;
/// Against 1 for the search; it is split among several methods.
constexpr double kExactShare = 2.3;
constexpr double kAlignedShare = 7;
/// There the search has simulation, which finds what no aligned product does.
constexpr double kProgramShare = 4;
/// A proof on terms comes early, and one on gates seldom does.
constexpr double kArithmeticShare = 1.2;
/// Lets the search have the first word on easy problems: its traces are the shortest, and the same in every run.
constexpr double kHeadStart = 0.002;

Verdict verdict_of(const Problem& problem, const Answer& answer) {
  if (answer.outcome == Outcome::Open) return Verdict::Unknown;
  return (answer.outcome == Outcome::Found) == problem.prefix[0].universal ? Verdict::Violated : Verdict::Holds;
}

EngineReport report_on(const Problem& problem, const Race::Outcome& outcome) {
  const Progress& progress = *outcome.progress;
  const Verdict verdict = verdict_of(problem, outcome.answer);
  return {outcome.name,
          verdict,
          verdict == Verdict::Unknown ? outcome.answer.reason : "",
          outcome.seconds,
          0,
          progress.clauses,
          progress.sat_calls,
          progress.refinements};
}

std::string reason_from(const Problem& problem, const std::vector<Race::Outcome>& outcomes) {
  std::vector<std::string> reasons;
  for (const Race::Outcome& outcome : outcomes) {
    std::string reason = outcome.answer.reason;
    const std::size_t cleared = problem.past_depth.bound_for(outcome.progress->cleared);
    if (!outcome.answer.bound && cleared > 0) reason += fmt::format("; nothing up to bound {}", cleared);
    reasons.push_back(outcomes.size() == 1 ? reason : outcome.name + ": " + reason);
  }
  return join(reasons, ". ");
}

void start_on_trajectories(Race& race, const Problem& problem, const Settings& settings, const Strategy& strategy) {
  const Query query(problem);
  const std::shared_ptr<const Trajectories> trajectories = problem.trajectories;
  if (settings.engine != Engine::Exact) {
    race.start(name_of(Engine::Bounded), [=](const Budget& budget, Progress& progress) {
      return answer_as(Method::trajectory_search, strategy,
                       [&] { return search_trajectories(query, *trajectories, settings.bound, budget, progress); });
    });
  }
  if (settings.engine == Engine::Bounded) return;
  race.start(name_of(Engine::Exact), [=](const Budget& budget, Progress& progress) {
    progress.stage = "looking for a scheduler";
    Answer answer = Answer::open("no scheduler was found in time");
    budget.attempt(settings.bound ? kAlignedSeconds : kForever,
                   [&](const Budget& slice) { answer = decide_trajectories(query, trajectories, strategy, slice); });
    return answer;
  });
}

Race::Work expansion(const Problem& problem, Position bound, const Strategy& strategy) {
  return [=, query = Query(problem)](const Budget& budget, Progress& progress) {
    return answer_as(Method::expansion, strategy, [&] { return solve_by_expansion(query, bound, budget, progress); });
  };
}

Race::Work bounded(const Problem& problem, const Settings& settings, const Strategy& strategy, bool simulates) {
  return [=, query = Query(problem), past = problem.past_depth](const Budget& budget, Progress& progress) {
    std::optional<Position> length;
    if (settings.bound) length = std::min(past.length_for(*settings.bound), limits::kBound);
    Answer answer = search_bounded(
        query, {length, settings.loops, settings.engine == Engine::Bounded, strategy, simulates}, budget, progress);
    if (!answer.bound || length == settings.bound) return answer;
    if (!answer.is_verdict() && answer.traces.empty()) return Answer::nothing_up_to(past.bound_for(*answer.bound));
    answer.bound = std::min(answer.bound, settings.bound);
    return answer;
  };
}

std::optional<Answer> by_shared_memories(const Problem& abstraction, const Strategy& strategy, const Budget& budget) {
  return strategy.run(Method::shared_memories, [&](const Strategy& inner) {
    std::optional<Answer> proof;
    budget.attempt(kAbstractionSeconds,
                   [&](const Budget& slice) { proof = decide_exactly(Query(abstraction), inner, slice); });
    if (!proof || proof->outcome != Outcome::Impossible) return std::optional<Answer>();
    proof->alignment = "the runs move in lock step, and the memories that they share stay equal";
    return proof;
  });
}

Race::Work exact(const Problem& problem, const std::string& cause, const Settings& settings, const Strategy& strategy) {
  return [=, query = Query(problem), abstraction = problem.abstraction](const Budget& budget, Progress& progress) {
    const bool is_beside_search = settings.engine == Engine::Auto;
    if (is_beside_search) Scheduler::give_head_start(kHeadStart, budget);
    progress.stage = "deciding";
    // A search without an end finds the traces, so the effort here goes into a proof.
    const bool is_endless = is_beside_search && !settings.bound;
    std::optional<Answer> answer = abstraction ? by_shared_memories(*abstraction, strategy, budget) : std::nullopt;
    if (answer) return *answer;
    if (cause.empty() || settings.engine != Engine::Exact) {
      answer = decide_exactly(query, strategy.with(is_endless ? Emphasis::Proof : Emphasis::Balanced), budget,
                              is_endless ? kForever : kAlignedSeconds);
    }
    return answer.value_or(Answer::open("the sentence is outside the decidable fragments: " + cause));
  };
}

void start(Race& race, const Problem& problem, const std::string& cause, const Settings& settings,
           const Strategy& strategy) {
  const Engine engine = settings.engine;
  if (problem.is_approximate()) return start_on_trajectories(race, problem, settings, strategy);
  if (engine == Engine::Expansion) return race.start(name_of(engine), expansion(problem, *settings.bound, strategy));
  const Query query(problem);
  const bool is_program = suits_lasso_simulation(query);
  if (engine != Engine::Exact)
    race.start(name_of(Engine::Bounded), bounded(problem, settings, strategy, is_program && engine != Engine::Compare));
  if (engine == Engine::Bounded) return;
  const double share = is_program && computes_on_words(query)          ? kArithmeticShare
                       : query.blocks() > 1 || !needs_alignment(query) ? kExactShare
                       : is_program                                    ? kProgramShare
                                                                       : kAlignedShare;
  race.start(name_of(Engine::Exact), exact(problem, cause, settings, strategy), share);
}

std::string listed(const std::set<std::string>& names) { return join({names.begin(), names.end()}, ", "); }

}  // namespace

Decision run_engines(Race& race, const Problem& problem, const Settings& settings, const Strategy& strategy,
                     Result& result) {
  start(race, problem, result.fragment == Fragment::General ? classify(problem).cause : "", settings, strategy);
  const std::vector<Race::Outcome> outcomes =
      race.wait(settings.engine == Engine::Compare ? Race::Until::AllEnd : Race::Until::FirstVerdict);
  Decision decision{settings.engine};
  for (const Race::Outcome& outcome : outcomes) {
    const Answer& answer = outcome.answer;
    const Engine engine = engine_named(outcome.name);
    ensure(answer.outcome != Outcome::Found || !answer.traces.empty(), "a counterexample or witness has no traces");
    ensure(!answer.certificate || answer.outcome == Outcome::Impossible, "a certificate came without a proof");
    if (answer.certificate) decision.certificate = answer.certificate;
    if (answer.is_checked_in_parts || answer.smt_lib) result.certified = true;
    EngineReport& report = result.engines.emplace_back(report_on(problem, outcome));
    std::vector<Run> runs = replay(problem, answer, settings.bound);
    for (const Run& run : runs) report.trace_length = std::max(report.trace_length, run.length());
    if (result.verdict != Verdict::Unknown) {
      ensure(!answer.is_verdict() || report.verdict == result.verdict, "the engines contradict each other");
      continue;
    }
    if (answer.is_verdict()) {
      if (settings.engine == Engine::Auto) decision.engine = engine;
      result.method = listed(answer.credit.methods);
      result.product = listed(answer.credit.products);
      result.proof = answer.proof;
      if (settings.certificate && answer.smt_lib) result.smt_lib = answer.smt_lib();
      // Only there do the paths of the product stand for all pairs of runs on the same public inputs.
      if (problem.property && problem.property->name == kConstantTime) result.equal_registers = answer.equal_registers;
    }
    if (answer.is_verdict() || &outcome == outcomes.data()) {
      result.verdict = report.verdict;
      result.runs = std::move(runs);
      result.alignment = answer.alignment;
      decision.future = answer.future;
      result.bound = engine == Engine::Bounded && !answer.bound && !answer.is_verdict()
                         ? std::optional<Position>(problem.past_depth.bound_for(outcome.progress->cleared))
                         : answer.bound;
    }
    if (answer.over_lassos) result.over_lassos = *answer.over_lassos != problem.prefix[0].universal;
  }
  if (result.verdict == Verdict::Unknown) result.reason = reason_from(problem, outcomes);
  if (settings.engine == Engine::Compare && outcomes[1].answer.outcome == Outcome::Found)
    result.bound_was_enough = outcomes[0].answer.outcome == Outcome::Found;
  return decision;
}

}  // namespace hs
