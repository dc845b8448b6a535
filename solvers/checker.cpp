#include "checker.hpp"

#include <fmt/core.h>

#include "aligned/alignment.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "bounded/expansion.hpp"
#include "bounded/search.hpp"
#include "engines/replay.hpp"
#include "exact/exact.hpp"
#include "provers/live_states.hpp"
#include "provers/witnesses.hpp"
#include "trajectories/scheduling.hpp"
#include "verdict/simplification.hpp"

namespace hs {
namespace {

using Outcome = Answer::Outcome;

/// For checks that only add a warning or an explanation.
constexpr double kSideCheckSeconds = 0.5;
/// The covers of a property share this, or a part of what the proof took.
constexpr double kCoverSeconds = 0.05;
constexpr double kCoverShare = 0.15;
constexpr double kLeastCoverSeconds = 0.01;
/// One that the user asks for gets this, or as long as the proof took.
constexpr double kRequestedCoverSeconds = 5;
/// The search for a shorter counterexample gets this, or a quarter of what the first one took.
constexpr double kShorteningSeconds = 0.1;
/// A second proof, for its certificate, may take this long plus this many times as long as the first.
constexpr double kCertificateSeconds = 20;
constexpr double kCertificateFactor = 10;
/// For aligned products in the general logic, where the user counts on an end: with a bound, or in a comparison.
constexpr double kAlignedSeconds = 10;
/// Against 1 for the search; it is split among several methods.
constexpr double kExactShare = 2.3;
constexpr double kAlignedShare = 7;
/// Lets the search have the first word on easy problems: its traces are the shortest, and the same in every run.
constexpr double kHeadStart = 0.002;

Verdict verdict_of(const Problem& problem, const Answer& answer) {
  if (answer.outcome == Outcome::Open) return Verdict::Unknown;
  return (answer.outcome == Outcome::Found) == problem.prefix[0].universal ? Verdict::Violated : Verdict::Holds;
}

/// What must be possible for `holds` to say anything: the left of an outermost implication, also under a G.
std::optional<std::pair<Formula, Span>> premise_of(Problem& problem) {
  const Outline& top = problem.outline;
  if (top.op == Op::Implies) return std::pair(top.operands[0].formula, top.operands[0].span);
  if (top.op != Op::Always || top.operands[0].op != Op::Implies) return std::nullopt;
  const Outline& premise = top.operands[0].operands[0];
  return std::pair(problem.formulas.eventually(top.step, premise.formula), premise.span);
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
    if (outcome.name == "bounded" && !outcome.answer.bound && cleared > 0)
      reason += fmt::format("; nothing up to bound {}", cleared);
    reasons.push_back(outcomes.size() == 1 ? reason : outcome.name + ": " + reason);
  }
  return join(reasons, ". ");
}

}  // namespace

Engine engine_named(const std::string& name) {
  const std::vector<std::string> names{"auto", "bounded", "exact", "expansion", "compare"};
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError(
        fmt::format("there is no engine '{}' among {}{}", name, join(names, ", "), suggestion(name, names)));
  }
  return static_cast<Engine>(found - names.begin());
}

Engine engine_for(const std::string& name, bool has_bound) {
  return !name.empty() ? engine_named(name) : has_bound ? Engine::Bounded : Engine::Auto;
}

std::optional<std::size_t> Checker::first_without_traces(const Problem& problem, double seconds, Result& result) {
  std::set<const Model*> seen;
  for (std::size_t place = 0; place < problem.prefix.size(); ++place) {
    const std::shared_ptr<const Model> model = problem.prefix[place].model;
    if ((model->system.is_total() && model->system.initial.empty()) || !seen.insert(model.get()).second) continue;
    race_.start("model", [model, seconds](const Budget& budget, Progress& progress) {
      progress.stage = "looking for any trace";
      Answer answer;
      budget.attempt(seconds, [&](const Budget& slice) {
        answer = has_trace(*model, slice) ? Answer::found({}) : Answer::impossible();
      });
      return answer;
    });
    const Answer answer = race_.wait(true)[0].answer;
    if (answer.outcome == Outcome::Impossible) {
      result.warnings.emplace_back(
          "this model has no infinite fair trace, so every 'forall' over it is true and every 'exists' false",
          model->path);
      return place;
    }
    if (answer.outcome == Outcome::Open && result.reason.empty()) result.reason = answer.reason;
  }
  return std::nullopt;
}

void Checker::start_on_trajectories(const Problem& problem, const Settings& settings) {
  const Query query(problem);
  if (settings.engine != Engine::Exact) {
    race_.start("bounded", [=, trajectories = problem.trajectories](const Budget& budget, Progress& progress) {
      return search_trajectories(query, *trajectories, settings.bound, budget, progress);
    });
  }
  if (settings.engine == Engine::Bounded) return;
  race_.start("exact", [=, trajectories = problem.trajectories](const Budget& budget, Progress& progress) {
    progress.stage = "looking for a scheduler";
    Answer answer = Answer::open("no scheduler was found in time");
    budget.attempt(settings.bound ? kAlignedSeconds : kForever,
                   [&](const Budget& slice) { answer = decide_trajectories(query, trajectories, slice); });
    return answer;
  });
}

void Checker::start_engines(const Problem& problem, const Settings& settings) {
  const Engine engine = settings.engine;
  const Query query(problem);
  const std::string cause = classify(problem).cause;
  if (engine == Engine::Expansion) {
    race_.start("expansion", [=](const Budget& budget, Progress& progress) {
      return solve_by_expansion(query, *settings.bound, budget, progress);
    });
  } else if (engine != Engine::Exact) {
    race_.start("bounded", [=, past = problem.past_depth](const Budget& budget, Progress& progress) {
      std::optional<Position> length;
      if (settings.bound) length = std::min(past.length_for(*settings.bound), limits::kBound);
      Answer answer = search_bounded(query, length, settings.loops, engine == Engine::Bounded, budget, progress);
      if (!answer.bound || length == settings.bound) return answer;
      if (answer.outcome == Outcome::Open && answer.traces.empty())
        return Answer::nothing_up_to(past.bound_for(*answer.bound));
      answer.bound = std::min(answer.bound, settings.bound);
      return answer;
    });
  }
  if (engine != Engine::Expansion && engine != Engine::Bounded) {
    race_.start(
        "exact",
        [=](const Budget& budget, Progress& progress) {
          const bool beside_search = engine == Engine::Auto;
          if (beside_search) Scheduler::give_head_start(kHeadStart, budget);
          const bool is_endless = beside_search && !settings.bound;
          std::optional<Answer> answer;
          // Beside the search it also takes the general logic.
          if (cause.empty() || engine != Engine::Exact)
            answer = decide_exactly(query, is_endless, budget, progress, is_endless ? kForever : kAlignedSeconds);
          return answer.value_or(Answer::open("the sentence is outside the decidable fragments: " + cause));
        },
        query.blocks() == 1 && needs_alignment(query) ? kAlignedShare : kExactShare);
  }
}

std::shared_ptr<const Certificate> Checker::run_engines(const Problem& problem, const Settings& settings,
                                                        Result& result) {
  const Engine engine = settings.engine;
  problem.is_approximate() ? start_on_trajectories(problem, settings) : start_engines(problem, settings);
  const std::vector<Race::Outcome> outcomes = race_.wait(engine == Engine::Compare);
  std::shared_ptr<const Certificate> certificate;
  result.engine = engine == Engine::Auto ? "auto" : outcomes[0].name;
  for (const Race::Outcome& outcome : outcomes) {
    const Answer& answer = outcome.answer;
    if (answer.certificate) certificate = answer.certificate;
    if (answer.is_checked_in_parts) result.certified = true;
    EngineReport& report = result.engines.emplace_back(report_on(problem, outcome));
    std::vector<Run> runs = replay(problem, answer, settings.bound);
    for (const Run& run : runs) report.trace_length = std::max(report.trace_length, run.length());
    if (result.verdict != Verdict::Unknown) {
      if (report.verdict != Verdict::Unknown && report.verdict != result.verdict)
        throw InternalError("the engines contradict each other");
      continue;
    }
    if (report.verdict != Verdict::Unknown) result.engine = outcome.name;
    if (report.verdict != Verdict::Unknown || &outcome == outcomes.data()) {
      result.verdict = report.verdict;
      result.runs = std::move(runs);
      result.alignment = answer.alignment;
      result.bound = outcome.name == "bounded" && !answer.bound && report.verdict == Verdict::Unknown
                         ? std::optional<Position>(problem.past_depth.bound_for(outcome.progress->cleared))
                         : answer.bound;
    }
    if (answer.over_lassos) result.over_lassos = *answer.over_lassos != problem.prefix[0].universal;
  }
  if (result.verdict == Verdict::Unknown) result.reason = reason_from(problem, outcomes);
  if (engine != Engine::Compare) return certificate;
  result.engine = "compare";
  if (outcomes[1].answer.outcome == Outcome::Found)
    result.bound_was_enough = outcomes[0].answer.outcome == Outcome::Found;
  return certificate;
}

std::shared_ptr<const Certificate> Checker::certify(const Problem& problem, const Settings& settings, double worked,
                                                    const Result& result) {
  // The search only proves something when no path is long enough, and then an invariant is usually at hand.
  if (!settings.certificate && (result.engine != "bounded" || problem.alternates())) return nullptr;
  const double seconds =
      settings.certificate ? kCertificateSeconds + kCertificateFactor * worked : kSideCheckSeconds / 10;
  race_.start("certificate", [query = Query(problem), seconds](const Budget& budget, Progress& progress) {
    progress.stage = "looking for an invariant";
    Answer answer;
    budget.attempt(seconds, [&](const Budget& slice) { answer = prove_with_certificate(query, slice); });
    return answer;
  });
  const Answer answer = race_.wait(true)[0].answer;
  if (answer.outcome == Outcome::Found) throw InternalError("the engines contradict each other");
  return answer.certificate;
}

std::optional<bool> Checker::can_be_met(const Query& query, double seconds) {
  race_.start("premise", [query, seconds](const Budget& budget, Progress& progress) {
    progress.stage = "checking that the proof is not empty";
    Answer answer;
    budget.attempt(seconds, [&](const Budget& slice) {
      if (const std::optional<bool> can = has_witness(query, slice))
        answer = *can ? Answer::found({}) : Answer::impossible();
    });
    return answer;
  });
  const Outcome outcome = race_.wait(true)[0].answer.outcome;
  return outcome == Outcome::Open ? std::nullopt : std::optional(outcome == Outcome::Found);
}

void Checker::check_vacuity(const Problem& problem, Result& result) {
  Problem antecedent = problem;
  const auto premise = premise_of(antecedent);
  antecedent.prefix.resize(problem.first_block());
  const bool usable =
      premise && (antecedent.formulas.traces(premise->first) & ~first_traces(antecedent.prefix.size())) == 0;
  const bool assumes = problem.prefix[0].assumption != kTrue;
  if (!usable && !assumes) return;
  antecedent.body = usable ? premise->first : kTrue;
  for (Quantifier& quantifier : antecedent.prefix) quantifier.universal = false;
  result.vacuous = can_be_met(Query(antecedent), kSideCheckSeconds) == false;
  if (!result.vacuous) return;
  result.warnings.emplace_back(
      usable ? premise->second : Span{},
      fmt::format("the property holds vacuously: no traces meet {}", !usable   ? "the assumption"
                                                                     : assumes ? "this premise and the assumption"
                                                                               : "this premise"));
}

void Checker::check_covers(const Problem& problem, double worked, Result& result) {
  // What the quick ones leave goes to the rest.
  double left = std::max(kCoverSeconds, worked * kCoverShare);
  std::size_t open = std::count_if(problem.covers.begin(), problem.covers.end(),
                                   [](const Cover& cover) { return !cover.is_requested; });
  for (const Cover& cover : problem.covers) {
    const double before = race_.seconds();
    const double seconds =
        cover.is_requested ? std::max(kRequestedCoverSeconds, worked)
                           : std::max(left / static_cast<double>(std::min<std::size_t>(open--, 2)), kLeastCoverSeconds);
    const std::optional<bool> is_met = can_be_met(Query(*cover.question), seconds);
    if (!cover.is_requested) left -= race_.seconds() - before;
    result.covers.push_back(
        {cover.claim, is_met ? std::optional(is_met == cover.wants_witness) : std::nullopt, cover.is_requested});
    if (result.covers.back().is_true != false) continue;
    result.vacuous = true;
    result.warnings.emplace_back(cover.warning);
    if (cover.is_basic) return;
  }
}

void Checker::simplify(const Problem& problem, double seconds, Result& result) {
  std::vector<Trace> traces;
  for (const Run& run : result.runs) traces.push_back(run.trace());
  // What the search finds is the shortest already, and outside the fragments it is too slow to find less.
  if (result.engine != "exact" || result.fragment == Fragment::General) seconds = 0;
  race_.start("simplification", [query = Query(problem), traces, secrets = problem.secrets, seconds](
                                    const Budget& budget, Progress& progress) {
    progress.stage = "shortening the counterexample";
    return simplified(query, traces, secrets, seconds, budget);
  });
  const Answer answer = race_.wait(true)[0].answer;
  if (answer.outcome == Outcome::Found) result.runs = replay(problem, answer, std::nullopt);
}

void Checker::find_best_inner(const Problem& problem, Result& result) {
  std::vector<Trace> outer;
  for (const Run& run : result.runs) outer.push_back(run.trace());
  race_.start("explanation", [query = Query(problem), outer](const Budget& budget, Progress&) {
    return longest_survivor(query, outer, budget, kSideCheckSeconds);
  });
  const Answer answer = race_.wait(true)[0].answer;
  if (!answer.bound) return;
  result.best_inner = BestInner{{}, *answer.bound, answer.outcome == Outcome::Found};
  for (const Trace& trace : answer.traces) {
    result.best_inner->runs.emplace_back(problem.prefix[outer.size() + result.best_inner->runs.size()].model->system,
                                         trace);
  }
}

void Checker::explain(const Problem& problem, const Settings& settings, double worked, Result& result) {
  if (result.verdict == Verdict::Violated && !problem.alternates() && problem.prefix[0].model->design)
    simplify(problem, std::max(kShorteningSeconds, worked / 4), result);
  if (settings.explain && Query(problem).blocks() == 2) find_best_inner(problem, result);
}

Result Checker::check(const Problem& problem, const Settings& settings) {
  if (settings.engine == Engine::Expansion && !settings.bound) throw InputError("the expansion engine needs a bound");
  if (settings.engine == Engine::Expansion) expect_no_trajectories(problem, "the expansion engine");
  const Stopwatch watch;
  const double worked_before = race_.seconds();
  Result result;
  result.fragment = classify(problem).fragment;
  result.engine = settings.engine == Engine::Exact       ? "exact"
                  : settings.engine == Engine::Expansion ? "expansion"
                                                         : "bounded";
  if (settings.engine == Engine::Expansion && problem.past_depth.length_for(1) > 1)
    result.warnings.emplace_back(
        "the lassos of the expansion engine count the values of past operators as part of a state");
  // With alternation the engines take for granted that every model has a trace.
  const std::optional<std::size_t> empty =
      problem.alternates() ? first_without_traces(problem, kForever, result) : std::nullopt;
  std::shared_ptr<const Certificate> certificate;
  if (empty == 0) {
    result.verdict = problem.prefix[0].universal ? Verdict::Holds : Verdict::Violated;
    if (settings.engine == Engine::Expansion) result.over_lassos = problem.prefix[0].universal;
  } else if (result.reason.empty()) {
    certificate = run_engines(empty ? cut_before(problem, *empty) : problem, settings, result);
  }
  const bool no_traces = empty || (!problem.alternates() && result.runs.empty() &&
                                   first_without_traces(problem, kSideCheckSeconds, result));
  if (no_traces && !problem.alternates() && result.verdict == Verdict::Unknown) {
    result.verdict = problem.prefix[0].universal ? Verdict::Holds : Verdict::Violated;
  }
  const double worked = race_.seconds() - worked_before;
  if (result.verdict == Verdict::Holds && problem.prefix[0].universal) {
    result.vacuous = no_traces;
    if (!no_traces) check_vacuity(problem, result);
  }
  if (result.verdict == Verdict::Holds && !result.vacuous) check_covers(problem, worked, result);
  if (result.verdict != Verdict::Unknown) result.reason.clear();
  // These take the body for the sentence.
  if (!problem.is_approximate()) {
    if (!result.runs.empty() && !no_traces) explain(problem, settings, worked, result);
    if (result.is_proof() && !certificate) certificate = certify(problem, settings, worked, result);
  }
  if (result.is_proof()) result.certified = certificate != nullptr || result.certified == true;
  if (settings.certificate && certificate) {
    result.certificate = {certificate->model(), certificate->witness()};
  } else if (settings.certificate) {
    result.warnings.emplace_back(result.is_proof() ? "no certificate is written, as no proof by an invariant was found"
                                                   : "no certificate is written, as there is no proof");
  }
  result.seconds = watch.seconds();
  result.peak_mebibytes = peak_mebibytes();
  return result;
}

}  // namespace hs
