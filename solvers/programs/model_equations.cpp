#include "programs/model_equations.hpp"

#include "base/sorted.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostFairness = 8;

}  // namespace

Equations::Equations(Terms& terms, WordModel& model, const Interest& interest, WordSolver& solver)
    : is_inner(interest.is_inner) {
  const System& system = model.model.system;
  TermList always = model.lifting.conditions(system.constraints);
  append(always, interest.always);
  allowed = terms.all(always);
  for (const Signal fair : system.fairness) fairness.push_back(model.lifting.bit(fair));
  append(fairness, interest.again_and_again);
  if (fairness.size() > kMostFairness) throw TooLarge("there are too many conditions of fairness");
  starts_ = system.initial;
  Variables needed = interest.observed | terms.variables_of(always) | terms.variables_of(fairness) |
                     terms.variables_of(model.lifting.conditions(system.initial));
  for (Variables before; std::exchange(before, needed) != needed;) {
    for (const Word& word : model.words) {
      if (needed[terms.index(word.variable)] && !next.contains(word.variable))
        needed |= add(terms, model, word, interest.observed[terms.index(word.variable)]);
    }
  }
  initial = Substitution(terms, first)(model.lifting.conditions(starts_));
  find_toggles(terms, interest, solver);
  add_predicates(terms, interest);
}

// An input that a formula reads is chosen on the way to its position, and so is part of the state.
Variables Equations::add(Terms& terms, WordModel& model, const Word& word, bool is_observed) {
  const System& system = model.model.system;
  const bool is_input = word.is_input;
  if (is_input && !is_observed) {
    inputs.set(terms.index(word.variable));
    return {};
  }
  Signals after;
  Number reset = 0;
  bool is_free = is_input;
  for (std::size_t i = 0; !is_input && i < word.leaves.size(); ++i) {
    const Signal leaf = word.leaves[i];
    const Latch latch =
        leaf.is_constant() ? Latch{leaf, leaf, leaf == kTrue ? Reset::One : Reset::Zero} : system.latch(leaf);
    after.push_back(latch.next);
    is_free = is_free || latch.reset == Reset::Free;
    reset |= Number{latch.reset == Reset::One} << i;
    if (latch.reset != Reset::Free && !leaf.is_constant())
      starts_.push_back(latch.current ^ (latch.reset == Reset::Zero));
  }
  const std::size_t width = word.leaves.size();
  const Term start = is_free ? terms.variable(terms.name(word.variable) + "'", width) : terms.constant(reset, width);
  inputs |= terms[start].variables;
  state.push_back(word);
  first[word.variable] = start;
  return terms[next[word.variable] = is_input ? start : model.lifting.word(after)].variables;
}

// A bit that only marks where segments start, by flipping. Its value would double the locations and tell nothing, so
// it counts as false before each step.
void Equations::find_toggles(Terms& terms, const Interest& interest, WordSolver& solver) {
  Variables read = interest.compared | terms[allowed].variables | terms.variables_of(fairness);
  for (const auto& [word, value] : next) read |= Variables(terms[value].variables).reset(terms.index(word));
  for (auto& [word, value] : next) {
    if (terms.width(word) > 1 || read[terms.index(word)] || !terms.constant_of(first.at(word))) continue;
    const Term flips = Substitution(terms, {{word, kNo}})(value);
    if (!solver.satisfy({terms.equal(flips, Substitution(terms, {{word, kYes}})(value))}).is_impossible()) continue;
    value = flips;
    toggles.insert(word);
  }
}

void Equations::add_predicates(Terms& terms, const Interest& interest) {
  Substitution at_first(terms, first);
  Substitution at_next(terms, next);
  predicates = interest.predicates;
  for (const Term predicate : predicates) {
    first[predicate] = at_first(predicate);
    next[predicate] = at_next(predicate);
  }
}

}  // namespace hs::programs
