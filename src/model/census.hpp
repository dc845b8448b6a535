#pragma once

#include "model/model.hpp"
#include "model/trace.hpp"

namespace hs {

/// What is reachable in a model, fairness aside. Each path ends in the state concerned.
struct Census {
  long double reachable_states = 0;
  long double dead_ends = 0;
  std::optional<Trace> path_to_dead_end;
  std::vector<std::pair<Fault, Trace>> faults;
};

}  // namespace hs
