#include "aligned/confirmation.hpp"

#include "logic/evaluator.hpp"
#include "provers/bmc.hpp"

namespace hs {
namespace {

constexpr double kClosingSeconds = 0.1;

/// A lasso that starts with the path, keeps what is given, and starts no further segment of a premise.
std::optional<Trace> quiet_ending(const Query& query, const AlignedGoal& goal, std::size_t place, const Trace& path,
                                  const Budget& budget) {
  if (path.inputs.empty()) return std::nullopt;
  const Formulas& formulas = query.formulas;
  System system = query.models[place]->system;
  Circuit& circuit = system.circuit;
  Translation image(formulas.circuit, circuit, [&](Formula probe) { return formulas.atom(probe).signal; });
  Translation after(circuit, circuit,
                    [&](Signal leaf) { return system.is_latch(leaf) ? system.latch(leaf).next : leaf; });
  for (const AlignedGoal::Paired& premise : goal.premises) {
    for (const Move& move : premise.step) {
      if (place_of(move.trace) != place) continue;
      for (const Signal member : image(move.gamma)) system.require_always(circuit.same(member, after(member)));
    }
  }
  for (const Formula given : goal.given) {
    const std::optional<Formula> always = formulas.under_always(given);
    if (always && formulas.traces(given) == only(trace_var(place))) system.require_always(image(*always));
  }
  system.watched = formulas.probed(query.goal, trace_var(place));
  return close_path(system, path, kClosingSeconds, budget);
}

}  // namespace

std::optional<Answer> confirmed(const Query& query, const AlignedGoal& goal, const std::vector<Trace>& paths,
                                const Budget& budget) {
  if (paths.size() != query.size()) return std::nullopt;
  std::vector<Trace> lassos;
  std::vector<Run> runs;
  for (const Trace& path : paths) {
    const std::size_t place = runs.size();
    const std::optional<Trace> lasso = quiet_ending(query, goal, place, path, budget);
    if (!lasso) return std::nullopt;
    const Run& run = runs.emplace_back(query.models[place]->system, lassos.emplace_back(*lasso));
    if (run.defect() || !run.repeats(query.formulas.probed(query.goal, trace_var(place)))) return std::nullopt;
  }
  if (Evaluator(query.formulas, runs, query.size()).truth(query.goal) != Truth::True) return std::nullopt;
  return Answer::found(lassos);
}

}  // namespace hs
