#pragma once

#include "programs/alignment.hpp"

namespace hs::programs {

/// The programs, the tableau of the sentence and a scheduler as one flow graph. If some traces meet the goal, it has an
/// accepting run. With alternation that holds whatever is put for the inputs of the inner traces.
struct Product {
  /// All edges from a node are of one kind.
  enum class Action : std::uint8_t {
    Decide,
    MoveOuter,
    MoveInner,
    Demand,  ///< The sentence reads the inner traces.
  };
  struct Place {
    std::vector<std::uint32_t> locations;
    Action action = Action::Decide;
    bool is_between_turns = false;
    std::size_t lead = 0;     ///< How many positions have been reached and are still to be compared.
    bool has_failed = false;  ///< The inner traces have missed a demand, or there are none.
  };

  /// Throws TooLarge.
  static Product of(Runs& runs, const Alignment& alignment, const Budget& budget);

  std::vector<Place> places;  ///< By node.
  FlowGraph edges;
};

/// By node.
[[nodiscard]] std::vector<EdgeSet> edges_leaving(const Product& product);

}  // namespace hs::programs
