#include "automata/trace_graph.hpp"

#include <numeric>

#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "symbolic/emptiness.hpp"
#include "symbolic/live_states.hpp"
#include "symbolic/symbolic_system.hpp"

namespace hs {
namespace {

constexpr long double kMostStates = 2e6;
constexpr long double kMostEdges = 2e7;

using Packed = std::vector<std::uint64_t>;

Signals scope_of(const Observer& observer, Signals scope = {}) {
  append(scope, observer.labels);
  append(scope, observer.gamma);
  return scope;
}

/// Adds the model, and returns the signals of the labels.
Signals observe(Composition& composition, const Observer& observer, const Model& model) {
  composition.add_model(observer.trace, model);
  std::vector<Signals> gamma(observer.traces);
  gamma[place_of(observer.trace)] = observer.gamma;
  composition.stutter(gamma);
  Signals labels;
  for (const Formula label : observer.labels) labels.push_back(composition.value(label, Composition::Polarity::Exact));
  return labels;
}

/// Calls `found` with each assignment to several groups of variables that satisfies a diagram.
class Enumeration {
public:
  using Found = std::function<void(const std::vector<Packed>&)>;

  Enumeration(const std::vector<std::vector<int>>& groups, Found found) : found_(std::move(found)) {
    for (const std::vector<int>& group : groups) {
      for (std::size_t bit = 0; bit < group.size(); ++bit) slots_.push_back({group[bit], values_.size(), bit});
      values_.emplace_back(group.size() / 64 + 1);
    }
    std::sort(slots_.begin(), slots_.end(),
              [](const Slot& a, const Slot& b) { return bdd_var2level(a.variable) < bdd_var2level(b.variable); });
  }

  void run(const bdd& node, std::size_t depth = 0) {
    if (is_false(node)) return;
    if (depth == slots_.size()) return found_(values_);
    const Slot& slot = slots_[depth];
    const bool tested = node.id() > 1 && bdd_var(node) == slot.variable;
    run(tested ? bdd_low(node) : node, depth + 1);
    values_[slot.group][slot.bit / 64] ^= std::uint64_t{1} << slot.bit % 64;
    run(tested ? bdd_high(node) : node, depth + 1);
    values_[slot.group][slot.bit / 64] ^= std::uint64_t{1} << slot.bit % 64;
  }

private:
  struct Slot {
    int variable;
    std::size_t group;
    std::size_t bit;
  };

  Found found_;
  std::vector<Slot> slots_;
  std::vector<Packed> values_;
};

/// `shown` is "this step is seen", then the labels, then the fairness conditions.
Automaton read_off(const RankedSystem& ranked, const Signals& shown, std::size_t labels, Interner<Packed>& letters,
                   VariableOrder& order, const Budget& budget) {
  const std::size_t marks = shown.size() - 1 - labels;
  Marks all_marks = 0;
  for (std::size_t i = 0; i < marks; ++i) all_marks |= above(all_marks, 1);
  SymbolicSystem symbolic(ranked, shown, budget, shown.size(), &order);
  const std::vector<int> current = symbolic.variables(symbolic.state_latches());
  const bdd reachable = symbolic.reachable();
  if (count_assignments(reachable, current) > kMostStates)
    throw TooLarge("a model has too many states for the automata procedure");

  std::vector<bdd> parts = symbolic.parts();
  const std::vector<bdd> functions = symbolic.functions(shown);
  for (std::size_t i = 0; i < shown.size(); ++i)
    parts.push_back(bdd_biimp(bdd_ithvar(static_cast<int>(i)), functions[i]));
  const bdd steps = Relation(symbolic.session(), parts, {}, symbolic.variables(ranked.system.inputs)).apply(reachable);
  std::vector<std::vector<int>> groups{current,
                                       symbolic.variables(symbolic.state_latches(), true),
                                       {0},
                                       std::vector<int>(labels),
                                       std::vector<int>(marks)};
  std::iota(groups[3].begin(), groups[3].end(), 1);
  std::iota(groups[4].begin(), groups[4].end(), 1 + static_cast<int>(labels));
  if (count_assignments(steps, std::vector<int>(2 * current.size() + shown.size())) > kMostEdges) {
    throw TooLarge("a model has too many steps for the automata procedure");
  }

  Automaton graph;
  Interner<Packed> states;
  Enumeration({current}, [&](const std::vector<Packed>& values) {
    graph.initial.push_back(states(values[0]));
  }).run(symbolic.initial());
  std::size_t count = 0;
  Enumeration(groups, [&](const std::vector<Packed>& values) {
    if (++count % 4096 == 0) budget.check();
    const State from = states(values[0]);
    const Edge edge{values[2][0] != 0 ? letters(values[3]) : kSilent, states(values[1]), all_marks & ~values[4][0]};
    graph.edges.resize(states.size());
    graph.edges[from].push_back(edge);
  }).run(steps);
  graph.edges.resize(states.size());
  return graph;
}

}  // namespace

TraceGraph graph_of(Formulas& formulas, const Observer& observer, const Model& model, const Budget& budget) {
  // Without labels one trace is as good as another.
  if (observer.labels.empty()) return {has_trace(model, budget) ? Automaton{{0}, {{Edge{}}}, true} : Automaton(), {{}}};
  Composition composition(formulas, scope_of(observer), observer.traces);
  Signals shown = observe(composition, observer, model);
  for (Signal& label : shown) label = composition.system().circuit.both(label, composition.together());
  shown.insert(shown.begin(), composition.together());
  const RankedSystem& ranked = composition.finish();
  append(shown, ranked.system.fairness);
  constexpr double kFirstSitting = 0.3;
  Interner<Packed> seen;
  VariableOrder order;
  const auto read = [&](const Budget& slice) {
    return read_off(ranked, shown, observer.labels.size(), seen, order, slice);
  };
  TraceGraph graph{reduce(in_sittings(budget, read, kFirstSitting), budget), {}};

  Interner<std::uint64_t> used;
  for (std::vector<Edge>& out : graph.automaton.edges) {
    for (Edge& edge : out) edge.letter = used(edge.letter);
    std::sort(out.begin(), out.end());
  }
  for (Letter letter = 0; letter < used.size(); ++letter) {
    const Packed& packed = seen[static_cast<Letter>(used[letter])];
    std::vector<bool>& values = graph.letters.emplace_back();
    for (std::size_t bit = 0; bit < observer.labels.size(); ++bit)
      values.push_back((packed[bit / 64] >> bit % 64 & 1U) != 0);
  }
  return graph;
}

TraceGraph graph_of(Formulas& formulas, const Observer& observer, const Run& lasso) {
  std::vector<const Run*> runs(observer.traces);
  runs[place_of(observer.trace)] = &lasso;
  Evaluator evaluator(formulas, runs);
  TraceGraph graph{{{0}, {}, true}, {}};
  for (Position at = 0; at < lasso.length(); ++at) {
    std::vector<bool> values;
    for (const Formula label : observer.labels)
      values.push_back(evaluator.truth(label, Positions(observer.traces, at)) == Truth::True);
    const auto letter =
        static_cast<Letter>(std::find(graph.letters.begin(), graph.letters.end(), values) - graph.letters.begin());
    if (letter == graph.letters.size()) graph.letters.push_back(values);
    graph.automaton.edges.push_back({{letter, *evaluator.successor(Move{observer.trace, observer.gamma}, at), 0}});
  }
  return graph;
}

Trace unstutter(Formulas& formulas, const Observer& observer, const Model& model, const TraceGraph& graph,
                const Word& word, Formula watched, const Budget& budget) {
  Composition composition(formulas, scope_of(observer, {watched}), observer.traces);
  const Signals labels = observe(composition, observer, model);
  std::vector<Position> next(word.letters.size());
  std::iota(next.begin(), next.end(), 1);
  next.back() = static_cast<Position>(word.loop);
  std::vector<Signals> table;
  for (const Letter letter : word.letters) {
    Signals& row = table.emplace_back();
    for (const bool value : graph.letters[letter]) row.push_back(Signal::constant(value));
  }
  Circuit& circuit = composition.system().circuit;
  const Signals expected = bits::look_up(circuit, composition.add_counter(next), table);
  composition.system().require_always(circuit.implies(composition.together(), bits::equal(circuit, labels, expected)));
  const std::size_t place = place_of(observer.trace);
  const auto traces = find_traces(composition, place, place + 1, budget, Emphasis::Lasso).traces;
  if (!traces) throw InternalError("a word of the automaton is no trace of the model");
  return traces->front();
}

}  // namespace hs
