#pragma once

#include "aligned/goal.hpp"

namespace hs {

/// What inner traces must do to defeat a goal with one alternation.
struct WitnessGoal {
  /// `G p` on at least one inner trace.
  struct Link {
    Step step;
    Formula formula;
    /// By place in the step: the formula reads that outer trace this many segments further on.
    std::vector<std::size_t> ahead;
  };

  [[nodiscard]] Signals scope() const;

  Signals given;          ///< Of the outer traces.
  Formula start = kTrue;  ///< Without operators.
  std::vector<Link> links;
};

/// Nothing unless the demand on the inner traces has that form, and their models have no fairness.
[[nodiscard]] std::optional<WitnessGoal> witness_goal(Query& query);

/// A query without stuttering that asks more of the inner traces: each `G p` holds at every step, and its traces start
/// their segments together. If they can do that, they defeat the given goal too. Nothing if some stuttering remains.
[[nodiscard]] std::optional<Query> with_demands_in_step(Query query);

}  // namespace hs
