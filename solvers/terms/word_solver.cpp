// Equations are solved and substituted, and the normal form then removes most arithmetic. What is left goes to SAT,
// with products as unknowns. Where that yields a false solution, the order may force an equation, as `i <= n` and `!(i
// < n)` do, so the solver splits on one that the false solution meets.

#include "terms/word_solver.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "sat/solver.hpp"
#include "terms/order.hpp"

namespace hs::terms {
namespace {

using Status = WordSolver::Outcome::Status;

/// After these, CaDiCaL takes over.
constexpr std::size_t kQuickConflicts = 1500;
constexpr Number kNear = 4;

/// Those with the later conditions come first, as the claim is the last.
std::vector<TermList> connected_parts(const Terms& terms, TermList conditions) {
  std::vector<TermList> parts;
  while (!conditions.empty()) {
    TermList& part = parts.emplace_back(1, conditions.back());
    conditions.pop_back();
    for (std::size_t before = 0; std::exchange(before, part.size()) < part.size();) {
      const Variables reached = terms.variables_of(part);
      const auto apart = [&](Term term) { return (terms[term].variables & reached).none(); };
      const auto joining = std::stable_partition(conditions.begin(), conditions.end(), apart);
      part.insert(part.end(), joining, conditions.end());
      conditions.erase(joining, conditions.end());
    }
    std::sort(part.begin(), part.end());
  }
  return parts;
}

}  // namespace

WordSolver::Outcome WordSolver::refute(const Solved& premises, Term claim) {
  const Term reduced = Substitution(terms_, premises.definitions)(claim);
  if (reduced == kYes || premises.is_contradictory()) return {};
  TermList conditions = premises.rest;
  conditions.push_back(terms_.invert(reduced));
  Outcome outcome = satisfy(conditions);
  if (!outcome.is_impossible()) premises.complete(terms_, outcome.values);
  return outcome;
}

WordSolver::Outcome WordSolver::satisfy(const Solved& conditions, int splits) {
  budget_.check();
  if (conditions.is_contradictory()) return {};
  Outcome whole{Status::Possible, Values(terms_.variable_count())};
  for (const TermList& part : connected_parts(terms_, conditions.rest)) {
    auto known = known_.find(part);
    if (known == known_.end()) known = known_.emplace(part, satisfy_part(part, splits)).first;
    const Outcome& own = known->second;
    if (own.is_impossible()) return {};
    if (own.status == Status::Open) whole.status = Status::Open;
    for (const Term variable : terms_.listed(terms_.variables_of(part)))
      whole.values[terms_.index(variable)] = terms_.value(variable, own.values);
  }
  conditions.complete(terms_, whole.values);
  return whole;
}

WordSolver::Outcome WordSolver::satisfy_part(const TermList& conditions, int splits) {
  if (contradicts_order(terms_, conditions)) return {};
  Outcome outcome = by_gates(conditions);
  if (outcome.status != Status::Possible || terms_.hold(conditions, outcome.values)) return outcome;
  outcome.status = Status::Open;
  const std::optional<Term> equation = splits > 0 ? near_equality(conditions, outcome.values) : std::nullopt;
  if (!equation) return outcome;
  splits_.push_back(*equation);
  for (const Term side : {*equation, terms_.invert(*equation)}) {
    TermList more = conditions;
    more.push_back(side);
    Outcome own = satisfy(eliminate(terms_, more), splits - 1);
    if (!own.is_impossible()) return own;
  }
  return {};
}

WordSolver::Outcome WordSolver::by_gates(const TermList& conditions) {
  Signals assumptions;
  for (const Term condition : conditions) assumptions.push_back(gates_(condition)[0]);
  const auto read = [&](auto& solver, std::optional<bool> answer) {
    Outcome outcome{!answer ? Status::Open : *answer ? Status::Possible : Status::Impossible};
    if (answer != true) return outcome;
    outcome.values.resize(terms_.variable_count());
    for (const Term variable : terms_.listed(terms_.variables_of(conditions))) {
      const Signals& word = gates_(variable);
      for (std::size_t i = 0; i < word.size(); ++i)
        outcome.values[terms_.index(variable)] |= Number{solver.value(word[i])} << i;
    }
    return outcome;
  };
  if (const std::optional<bool> answer = quick_.solve_within(kQuickConflicts, assumptions, budget_))
    return read(quick_, answer);
  SatSolver thorough(gates_.circuit());
  for (const Signal assumption : assumptions) thorough.require(assumption);
  return read(thorough, thorough.solve_within(most_conflicts_, {}, budget_));
}

std::optional<Term> WordSolver::near_equality(const TermList& conditions, const Values& values) {
  const TermList nodes = terms_.below(conditions);
  Variables factors;
  for (const Term term : nodes) {
    if (is_unknown_to_gates(terms_, term)) factors |= terms_[term].variables;
  }
  std::optional<std::pair<Number, Term>> nearest;
  for (const Term term : nodes) {
    if (!terms_.is(term, Kind::Less) || (terms_[term].variables & factors).none()) continue;
    const Term gap = terms_.minus(terms_[term].operands[0], terms_[term].operands[1]);
    const Number value = terms_.value(gap, values);
    const std::pair candidate(magnitude(value, terms_.width(gap)),
                              terms_.equal(gap, terms_.constant(value, terms_.width(gap))));
    if (candidate.first <= kNear && (!nearest || candidate < *nearest) &&
        !eliminate(terms_, {candidate.second}).definitions.empty())
      nearest = candidate;
  }
  return nearest ? std::optional(nearest->second) : std::nullopt;
}

}  // namespace hs::terms
