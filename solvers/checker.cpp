#include "checker.hpp"

#include "engines/engines.hpp"
#include "trajectories/scheduling.hpp"
#include "verdict/advice.hpp"
#include "verdict/certification.hpp"
#include "verdict/explanation.hpp"
#include "verdict/vacuity.hpp"

namespace hs {
namespace {

void settle_by_empty_model(const Problem& problem, Result& result) {
  result.verdict = problem.prefix[0].universal ? Verdict::Holds : Verdict::Violated;
  result.method = "empty-model";
}

}  // namespace

Result Checker::check(const Problem& problem, const Settings& settings) {
  const bool expands = settings.engine == Engine::Expansion;
  if (expands && !settings.bound) throw InputError("the expansion engine needs a bound");
  if (expands) expect_no_trajectories(problem, "the expansion engine");
  const Stopwatch watch;
  const double worked_before = race_.seconds();
  journal_ = std::make_shared<Journal>();
  Result result;
  result.fragment = classify(problem).fragment;
  if (expands && problem.past_depth.length_for(1) > 1)
    result.warnings.emplace_back(
        "the lassos of the expansion engine count the values of past operators as part of a state");

  // With alternation the engines take for granted that every model has a trace.
  const std::optional<std::size_t> empty =
      problem.alternates() ? first_without_traces(race_, problem, kForever, result) : std::nullopt;
  Decision decision{expands || settings.engine == Engine::Exact ? settings.engine : Engine::Bounded};
  if (empty == 0) {
    settle_by_empty_model(problem, result);
    if (expands) result.over_lassos = problem.prefix[0].universal;
  } else if (result.reason.empty()) {
    decision = run_engines(race_, empty ? cut_before(problem, *empty) : problem, settings, {settings.methods, journal_},
                           result);
  }
  const bool no_traces = empty || (!problem.alternates() && result.runs.empty() &&
                                   first_without_traces(race_, problem, kSideCheckSeconds, result));
  if (no_traces && !problem.alternates() && result.verdict == Verdict::Unknown) settle_by_empty_model(problem, result);
  result.engine = name_of(decision.engine);
  result.methods = methods();
  for (MethodReport& report : result.methods) {
    if (report.state == MethodReport::State::Running) report.state = MethodReport::State::Stopped;
  }

  const double worked = race_.seconds() - worked_before;
  if (result.verdict == Verdict::Holds && problem.prefix[0].universal) {
    result.vacuous = no_traces;
    if (!no_traces) check_vacuity(race_, problem, result);
  }
  if (result.verdict == Verdict::Holds && !result.vacuous) check_covers(race_, problem, worked, result);
  if (result.verdict == Verdict::Unknown) {
    advise(race_, problem, settings, result);
  } else {
    result.reason.clear();
  }
  // The body of an approximate problem is not the sentence.
  if (!problem.is_approximate() && !result.runs.empty() && !no_traces)
    explain(race_, problem, settings, decision, worked, result);
  certify(race_, problem, settings, decision, worked, result);
  result.seconds = watch.seconds();
  result.peak_mebibytes = peak_mebibytes();
  return result;
}

}  // namespace hs
