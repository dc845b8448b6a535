#pragma once

#include "check/goal_truth.hpp"
#include "methods/answer.hpp"

namespace hs {

/// An engine's traces as runs of the user's models, checked by simulation and, without alternation, by the plain
/// evaluator. A lasso much longer than the bound is cut to the prefix that settles the matter, if there is one.
/// Throws InternalError if a check fails.
[[nodiscard]] std::vector<Run> replay(const Problem& problem, const Answer& answer, std::optional<Position> limit);

/// For one alternation: the inner paths that keep the goal open for longest against `outer`. The answer's bound is
/// that length, and its traces are one position longer. It is Found if no path lasts longer.
[[nodiscard]] Answer longest_survivor(Query query, const std::vector<Trace>& outer, const Budget& budget,
                                      double seconds);

}  // namespace hs
