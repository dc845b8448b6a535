// A Skolem function gives the inner traces as a function of the outer ones, which removes the alternation (Coenen,
// Finkbeiner, Sánchez and Tentrup, 2019). Here it is guessed, and corrected from each outer trace on which it fails.

#include "alternation/skolem_function.hpp"

#include <algorithm>

#include "alternation/counter_witness.hpp"
#include "base/sorted.hpp"
#include "methods/portfolio.hpp"
#include "provers/emptiness.hpp"
#include "self_composition.hpp"

namespace hs {
namespace {

constexpr int kAttempts = 6;

/// A choice of an inner trace, and the formulas on the outer ones that it might equal, best first.
struct Choice {
  TraceVar trace;
  Signal leaf;
  Signals options;
};

/// The probes, or their negations, that the sentence wants true at the start or always, such as a purged secret's.
Signals demanded_literals(Query& query) {
  const Formulas& formulas = query.formulas;
  Signals literals;
  for (const Formula demand : formulas.circuit.conjuncts(!query.split_goal().second))
    append(literals, formulas.circuit.conjuncts(formulas.under_always(demand).value_or(demand)));
  sort_unique(literals);
  return literals;
}

/// Where the sentence does not say which outer trace a choice follows, `leader` comes first.
std::vector<Choice> choices_of(Query& query, TraceVar leader) {
  const SkolemCandidates skolem_candidates(query);
  const Signals literals = demanded_literals(query);
  std::vector<Choice> choices;
  for (std::size_t place = query.outer_size(); place < query.size(); ++place) {
    const Model& model = *query.models[place];
    Signals leaves = model.system.inputs;
    for (const Latch& latch : model.system.latches) {
      if (latch.reset == Reset::Free) leaves.push_back(latch.current);
    }
    for (const Signal leaf : leaves) {
      Choice& choice = choices.emplace_back(Choice{trace_var(place), leaf, {}});
      const auto proposal = model.proposals.find(leaf.node());
      const Formula shown =
          query.formulas.probe(choice.trace, proposal == model.proposals.end() ? leaf : proposal->second);
      for (const bool value : {false, true}) {
        if (std::binary_search(literals.begin(), literals.end(), shown ^ !value))
          choice.options.push_back(Signal::constant(value));
      }
      std::vector<SkolemCandidate> copies = skolem_candidates.of(choice.trace, leaf);
      const auto namesakes =
          std::find_if(copies.begin(), copies.end(), [](const SkolemCandidate& m) { return m.by_name; });
      std::stable_partition(namesakes, copies.end(),
                            [&](const SkolemCandidate& m) { return m.by_name && m.trace == leader; });
      for (const SkolemCandidate& skolem : copies) {
        const System& outer = query.models[place_of(skolem.trace)]->system;
        if (skolem.delay != 0 && !outer.is_latch(skolem.signal)) continue;
        const Signal signal =
            skolem.delay == 0 ? skolem.signal : outer.latch(skolem.signal).next ^ skolem.signal.negated();
        // Copying the very same input makes the two copies of a model fold into one.
        if (&outer == &model.system && proposal != model.proposals.end() && proposal->second == skolem.signal) {
          choice.options.push_back(query.formulas.probe(skolem.trace, leaf));
        }
        choice.options.push_back(query.formulas.probe(skolem.trace, signal));
      }
      choice.options.insert(choice.options.end(), {kFalse, kTrue});
    }
  }
  return choices;
}

/// Asks for outer traces on which the first options fail: they give no inner traces, or none that defeat the goal.
Query with_function(Query query, const std::vector<Choice>& choices) {
  Formulas& formulas = query.formulas;
  const Step all = lockstep(first_traces(query.size()));
  const auto [assumed, contested] = query.split_goal();
  Signals conditions{assumed};
  Signals failures{contested};
  for (const Choice& choice : choices) {
    const Formula copies = formulas.circuit.same(formulas.probe(choice.trace, choice.leaf), choice.options[0]);
    conditions.push_back(
        query.models[place_of(choice.trace)]->system.is_latch(choice.leaf) ? copies : formulas.always(all, copies));
  }
  for (std::size_t place = query.outer_size(); place < query.size(); ++place) {
    auto lawless = std::make_shared<Model>(*query.models[place]);
    System& system = lawless->system;
    const auto fails = [&](const Signals& signals) {
      return !formulas.probe(trace_var(place), system.circuit.all(signals));
    };
    failures.push_back(fails(std::exchange(system.initial, {})));
    failures.push_back(formulas.eventually(all, fails(std::exchange(system.constraints, {}))));
    for (const Signal fair : std::exchange(system.fairness, {}))
      failures.push_back(formulas.eventually(all, formulas.always(all, fails({fair}))));
    // A decoded state is only as good as the initial condition that has just gone.
    system.retimed.clear();
    query.models[place] = std::move(lawless);
  }
  conditions.push_back(formulas.circuit.any(failures));
  query.goal = formulas.circuit.all(conditions);
  query.block_ends = {query.size()};
  return query;
}

/// Puts first, for each choice, an option that the counter-witness follows throughout. False if nothing changes.
bool learn(const Query& query, const std::vector<Run>& outer, const CounterWitness& counter_witness,
           std::vector<Choice>& choices) {
  Evaluator evaluator(query.formulas, outer, query.size());
  bool changed = false;
  for (Choice& choice : choices) {
    const System& system = query.models[place_of(choice.trace)]->system;
    const Trace& trace = counter_witness.traces[place_of(choice.trace) - outer.size()];
    const bool once = system.is_latch(choice.leaf);
    const auto followed = std::find_if(choice.options.begin(), choice.options.end(), [&](Formula option) {
      for (Position time = 0; time < (once ? 1 : trace.length()); ++time) {
        Positions at = evaluator.start();
        for (std::size_t place = 0; place < outer.size(); ++place) at[place] = outer[place].trace().at_time(time);
        if ((evaluator.truth(option, at) == Truth::True) !=
            (once ? trace.start : trace.inputs[time])[system.index(choice.leaf)])
          return false;
      }
      return true;
    });
    if (followed == choice.options.end() || followed == choice.options.begin()) continue;
    choice.options.erase(choice.options.begin(), followed);
    changed = true;
  }
  return changed;
}

std::optional<Answer> prove_following(TraceVar leader, Query query, const Strategy& strategy, const Budget& budget) {
  std::vector<Choice> choices = choices_of(query, leader);
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Query plain = with_function(query, choices);
    const std::optional<Synchronous> shape = synchronise(plain.formulas, plain.goal, plain.size());
    if (!shape) break;
    const auto [traces, certificate, credit] =
        find_traces(*self_composition(plain, *shape), 0, query.outer_size(), budget, strategy);
    if (!traces) return Answer::impossible(certificate, credit);

    const std::vector<Run> outer = query.runs_of(*traces);
    const std::optional<CounterWitness> counter_witness =
        CounterWitnessSearch(query, query.split_goal().second, budget).in_step(outer);
    if (!counter_witness || !learn(query, outer, *counter_witness, choices)) break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Answer> prove_by_skolem_function(const Query& query, const Strategy& strategy, const Budget& budget) {
  std::vector<Contender<Answer>> methods;
  for (std::size_t place = 0; place < query.outer_size(); ++place)
    methods.push_back({1, std::bind_front(prove_following, trace_var(place), query, strategy)});
  try {
    return first_answer(methods, budget);
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

}  // namespace hs
