#pragma once

#include "logic/evaluator.hpp"
#include "logic/problem.hpp"

namespace hs {

/// By the plain evaluator. `goes_on`: the runs are known to continue so as to keep the invariants of the goal.
[[nodiscard]] inline Truth goal_truth(const Query& query, const std::vector<Run>& runs, bool goes_on = false) {
  Evaluator evaluator(query.formulas, runs, query.size());
  if (goes_on) evaluator.grant(query.invariants());
  return evaluator.truth(query.goal);
}

}  // namespace hs
