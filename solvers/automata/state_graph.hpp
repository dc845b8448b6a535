#pragma once

#include <memory>

#include "automata/automaton.hpp"
#include "composition.hpp"

namespace hs {

/// The reachable states and steps of one trace's composition, listed from BDDs.
class StateGraph {
public:
  using Packed = std::vector<std::uint64_t>;

  /// It finishes the composition. A step shows the `labels` at the start of a segment, and is silent elsewhere.
  /// Throws TooLarge and Interrupted.
  StateGraph(std::unique_ptr<Composition> composition, const Signals& labels, const Budget& budget);

  /// A lasso of the model that shows this word of `letters`, which the graph accepts. Nothing if finding it here would
  /// take too many states.
  [[nodiscard]] std::optional<Trace> trace_showing(const Word& word, TraceVar trace, const Budget& budget) const;

  Automaton graph;
  Interner<Packed> letters;  ///< The labels, one bit each.

private:
  void read_off(const OrderedSystem& ordered, VariableOrder& order, const Budget& budget);
  [[nodiscard]] Trace trace_along(const Word& steps, const Interner<std::uint64_t>& edges, const Budget& budget) const;

  std::unique_ptr<Composition> composition_;
  std::size_t labels_;
  Signals shown_;  ///< "This step is seen", then the labels, then the fairness conditions.
  Signals latches_;
  Interner<Packed> states_;
};

[[nodiscard]] inline bool bit_of(const StateGraph::Packed& packed, std::size_t bit) {
  return (packed[bit / 64] >> bit % 64 & 1U) != 0;
}

}  // namespace hs
