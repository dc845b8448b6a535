#pragma once

#include "base/budget.hpp"
#include "programs/model_equations.hpp"
#include "terms/flow_graph.hpp"

namespace hs::programs {

/// One trace's model as a control-flow graph. The variables that take few constant values are its control, whatever
/// their widths, and the others are its data. Location 0 lies before the first position.
struct Program {
  struct Location {
    Assignment control{};  ///< Of variables and predicates.
    EdgeSet leaving{};
    Term allowed = kYes;  ///< The guards divide this among them.
    bool is_head = false;
    Term exits = kNo;                   ///< At a head: data with which the next step has to leave its loop.
    std::optional<std::size_t> loop{};  ///< Its strongly connected component. Later ones have higher numbers.
  };

  /// Throws TooLarge if there is too much control.
  static Program of(Terms& terms, WordModel& model, const Interest& interest, const Budget& budget);

  [[nodiscard]] bool is_total() const;

  std::vector<Location> locations;
  FlowGraph edges;  ///< Their marks are the conditions of fairness.
  /// By edge: whether each toggle flips. Those are neither control nor data.
  std::vector<Assignment> flips;
  std::size_t fairness = 0;
  std::vector<Word> data;
  Variables frozen;  ///< Among the data.
  Variables inputs;
  Assignment chosen_starts;  ///< For data that start freely: the input that gives the value.
};

}  // namespace hs::programs
