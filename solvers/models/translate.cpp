#include "models/translate.hpp"

#include <fmt/core.h>

#include <bit>

#include "automata/procedure.hpp"
#include "base/text.hpp"
#include "logic/fragment.hpp"
#include "provers/live_states.hpp"
#include "writers/formula_text.hpp"

namespace hs {
namespace {

/// AutoHyper's traces are named with letters only.
std::string trace_name(std::size_t place) {
  return (place < 26 ? "" : trace_name(place / 26 - 1)) + static_cast<char>('A' + place % 26);
}

/// Each edge of the graph is a state, with a proposition `p<i>` for each label and `fair<i>` for each mark.
std::string kripke_text(const TraceGraph& graph, std::size_t labels, std::size_t marks) {
  const Automaton& automaton = graph.automaton;
  std::map<Edge, std::size_t> numbers;
  for (const std::vector<Edge>& out : automaton.edges) {
    for (const Edge& edge : out) numbers.try_emplace(edge, 0);
  }
  std::size_t count = 0;
  for (auto& [edge, number] : numbers) number = count++;
  const auto leaving = [&](const std::vector<State>& states) {
    std::set<std::size_t> found;
    for (const State state : states) {
      for (const Edge& edge : automaton.edges[state]) found.insert(numbers.at(edge));
    }
    std::string list;
    for (const std::size_t number : found) list += (list.empty() ? "" : " ") + std::to_string(number);
    return list;
  };
  std::string text = "AP:";
  for (std::size_t i = 0; i < labels + std::max<std::size_t>(marks, 1); ++i)
    text += i < labels ? fmt::format(" \"p{}\"", i) : fmt::format(" \"fair{}\"", i - labels);
  text += fmt::format("\nInit: {}\n--BODY--\n", leaving(automaton.initial));
  for (const auto& [edge, number] : numbers) {
    std::vector<std::string> holding;
    for (std::size_t i = 0; i < labels + marks; ++i) {
      if (i < labels ? graph.letters[edge.letter][i] : (edge.missing >> (i - labels) & 1U) == 0)
        holding.push_back(std::to_string(i));
    }
    text += fmt::format("State: {} {{{}}}\n{}\n", number, join(holding, " "), leaving({edge.target}));
  }
  return text + "--END--\n";
}

bool looks_back(const Outline& node) {
  return is_past(node.op) || std::any_of(node.operands.begin(), node.operands.end(), looks_back);
}

}  // namespace

std::string translate_to_ltl(Problem problem) {
  const auto is_made_up = [](const Quantifier& quantifier) { return quantifier.is_made_up; };
  if (looks_back(problem.outline) || std::any_of(problem.prefix.begin(), problem.prefix.end(), is_made_up))
    throw InputError("past operators and quantified propositions cannot become LTL; use --to hyperltl");
  Formulas& formulas = problem.formulas;
  const Formula plain = destutter_single_traces(formulas, problem.conditioned_body());
  for (const Formula f : formulas.atoms_under({plain})) {
    if (formulas.is_temporal(f) && !formulas.is_lockstep(f)) {
      throw InputError(
          "only stutter sets on one trace can become LTL; for a decidable sentence on several, use --to hyperltl");
    }
  }
  std::string text;
  for (const Quantifier& quantifier : problem.prefix)
    text += fmt::format("{} {}. ", quantifier.universal ? "forall" : "exists", quantifier.name);
  return text + formula_text(formulas, plain, spellings_of(problem)) + "\n";
}

PlainProblem translate_to_hyperltl(Problem problem, const Budget& budget) {
  Formulas& formulas = problem.formulas;
  const std::optional<Synchronous> shape = synchronise(formulas, problem.conditioned_body(), problem.prefix.size());
  if (!shape) throw InputError("the sentence is outside the decidable fragments: " + classify(problem).cause);
  const std::vector<Observer> observers = observers_of(formulas, {shape->formula}, *shape);
  Spellings spellings{{kTrue, "1"}, {kFalse, "0"}};
  PlainProblem plain;
  std::string conditions;
  std::string closing;
  for (const Observer& observer : observers) {
    const Quantifier& quantifier = problem.prefix[place_of(observer.trace)];
    const std::string name = trace_name(place_of(observer.trace));
    for (std::size_t i = 0; i < observer.labels.size(); ++i)
      spellings[observer.labels[i]] = fmt::format("\"p{}\"_{}", i, name);
    // A Kripke structure needs a state, so a model without traces becomes one whose only path is unfair.
    const TraceGraph graph = has_trace(*quantifier.model, budget)
                                 ? graph_of(formulas, observer, *quantifier.model, budget)
                                 : TraceGraph{{{0}, {{{0, 0, 1}}}, true}, {std::vector<bool>(observer.labels.size())}};
    const std::size_t marks = std::bit_width(graph.automaton.marks());
    plain.models.push_back(kripke_text(graph, observer.labels.size(), marks));
    plain.sentence += fmt::format("{} {}. ", quantifier.universal ? "forall" : "exists", name);
    for (std::size_t i = 0; i < marks; ++i) {
      conditions += fmt::format("((G (F \"fair{}\"_{})) {} ", i, name, quantifier.universal ? "->" : "&");
      closing += ")";
    }
  }
  plain.sentence += conditions + formula_text(formulas, shape->formula, spellings) + closing + "\n";
  return plain;
}

}  // namespace hs
