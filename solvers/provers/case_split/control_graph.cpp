#include "provers/case_split/control_graph.hpp"

#include <algorithm>
#include <utility>

#include "base/sorted.hpp"

namespace hs {

ControlGraph::ControlGraph(System& system, const Signals& control) : system_(system) {
  for (const Signal leaf : system.influence({})) {
    if (std::find(control.begin(), control.end(), leaf) != control.end()) {
      (system.is_latch(leaf) ? latches : inputs).push_back(leaf);
    } else if (system.is_latch(leaf)) {
      data.push_back(leaf);
    }
  }
  step_ = {system.circuit.all(system.constraints)};
  append(step_, system.fairness);
  for (const Signals* kind : {&data, &latches}) {
    for (const Signal latch : *kind) step_.push_back(system.latch(latch).next);
  }
  for (std::size_t i = 0; i < 2 * inputs.size(); ++i) {
    cofactors_.emplace_back(system.circuit, system.circuit, [this, i](Signal leaf) {
      return leaf == inputs[i / 2] ? Signal::constant(i % 2 != 0) : leaf;
    });
  }
  states_({kUnset});
}

ControlGraph::Row ControlGraph::row_at(State state) {
  Circuit& circuit = system_.circuit;
  Translation fixed(circuit, circuit, [](Signal leaf) { return leaf; });
  if (state != kStart) {
    for (std::size_t i = 0; i < latches.size(); ++i) fixed.bind(latches[i], states_[state][i]);
    return fixed(step_);
  }
  for (const Latch& latch : system_.latches) {
    if (latch.reset != Reset::Free) fixed.bind(latch.current, Signal::constant(latch.reset == Reset::One));
  }
  Row row = fixed(step_);
  row[0] = circuit.both(row[0], circuit.all(fixed(system_.initial)));
  return row;
}

ControlGraph::Edge ControlGraph::edge_of(const Row& row) {
  const auto first_data = row.begin() + 1 + std::ssize(system_.fairness);
  const auto first_control = first_data + std::ssize(data);
  Edge edge{action_numbers_({row.begin(), first_control}), {}, {first_control, row.end()}};
  if (edge.action == actions_.size())
    actions_.push_back({system_.circuit.conjuncts(row[0]), {row.begin() + 1, first_data}, {first_data, first_control}});
  if (std::all_of(first_control, row.end(), [](Signal next) { return next.is_constant(); }))
    edge.target = state_of(std::exchange(edge.next_control, {}));
  return edge;
}

const std::vector<ControlGraph::Edge>& ControlGraph::edges(State state, const Budget& budget) {
  edges_.resize(size());
  if (edges_[state]) return *edges_[state];
  Row whole = row_at(state);
  std::vector<std::size_t> varying{0};
  for (std::size_t i = 1; i < whole.size(); ++i) {
    if (!whole[i].is_constant() && !system_.is_latch(whole[i])) varying.push_back(i);
  }
  std::vector<Row> rows(1);
  for (const std::size_t i : varying) rows[0].push_back(whole[i]);
  // The same few gates turn up in every state, so their cofactors are mostly known.
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    budget.check();
    for (std::size_t i = 0, count = rows.size(); i < count; ++i) {
      Row high = cofactors_[2 * input + 1](rows[i]);
      if (high == rows[i]) continue;
      rows[i] = cofactors_[2 * input](rows[i]);
      rows.push_back(std::move(high));
    }
    std::erase_if(rows, [](const Row& row) { return row[0] == kFalse; });
  }
  sort_unique(rows);
  std::vector<Edge> found;
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < varying.size(); ++i) whole[varying[i]] = row[i];
    found.push_back(edge_of(whole));
  }
  return edges_[state].emplace(std::move(found));
}

}  // namespace hs
