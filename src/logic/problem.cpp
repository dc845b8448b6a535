#include "logic/problem.hpp"

#include <bit>

namespace hs {

Formula Problem::conditioned_body() {
  Formula result = body;
  for (auto quantifier = prefix.rbegin(); quantifier != prefix.rend(); ++quantifier) {
    result = quantifier->universal ? formulas.circuit.implies(quantifier->assumption, result)
                                   : formulas.circuit.both(quantifier->assumption, result);
  }
  return result;
}

std::size_t Problem::first_block() const {
  std::size_t count = 0;
  while (count < prefix.size() && prefix[count].universal == prefix[0].universal) ++count;
  return count;
}

Problem cut_before(Problem problem, std::size_t place) {
  problem.body = Signal::constant(problem.prefix[place].universal);
  problem.prefix.resize(place);
  problem.outline = {};
  problem.trajectories = nullptr;
  return problem;
}

void expect_no_trajectories(const Problem& problem, const std::string& what) {
  if (problem.trajectories) throw InputError(what + " takes trajectories only where stutter sets can say what they do");
}

Query::Query(Problem problem) : goal(problem.conditioned_body() ^ problem.prefix[0].universal) {
  formulas = std::move(problem.formulas);
  for (std::size_t place = 0; place < problem.prefix.size(); ++place) {
    models.push_back(problem.prefix[place].model);
    names.push_back(problem.prefix[place].name);
    const bool last = place + 1 == problem.prefix.size();
    if (last || problem.prefix[place + 1].universal != problem.prefix[place].universal) block_ends.push_back(place + 1);
  }
}

std::pair<Formula, Formula> Query::split_goal() {
  Signals on_outer;
  Signals rest;
  for (const Formula conjunct : formulas.circuit.conjuncts(goal)) {
    ((formulas.traces(conjunct) & ~outer()) == 0 ? on_outer : rest).push_back(conjunct);
  }
  return {formulas.circuit.all(on_outer), formulas.circuit.all(rest)};
}

Signals Query::invariants() const {
  Signals conjuncts = formulas.circuit.conjuncts(goal);
  std::erase_if(conjuncts, [this](Formula conjunct) {
    const std::optional<Formula> always = formulas.under_always(conjunct);
    return !always || formulas.is_temporal(*always) || (formulas.traces(conjunct) & ~outer()) != 0;
  });
  return conjuncts;
}

Signals Query::premises() const {
  const auto is_eventually = [this](Formula f) {
    return !f.negated() && formulas.is(f, Atom::Kind::Until) && formulas.atom(f).left == kTrue;
  };
  Signals conjuncts = formulas.circuit.conjuncts(goal);
  std::erase_if(conjuncts, [&](Formula conjunct) {
    if (!is_eventually(!conjunct) || (formulas.traces(conjunct) & ~outer()) != 0) return true;
    const Formula always = !formulas.atom(conjunct).right;
    const bool is_fairness = is_eventually(always) && formulas.is_lockstep(conjunct) && formulas.is_lockstep(always) &&
                             std::has_single_bit(formulas.traces(conjunct));
    return formulas.is_temporal(is_fairness ? formulas.atom(always).right : always);
  });
  return conjuncts;
}

std::vector<Run> Query::runs_of(const std::vector<Trace>& traces) const {
  std::vector<Run> runs;
  for (const Trace& trace : traces) runs.emplace_back(models[runs.size()]->system, trace);
  return runs;
}

}  // namespace hs
