#pragma once

#include <optional>
#include <string>

#include "base/budget.hpp"
#include "check/invariant.hpp"
#include "model/system.hpp"

namespace hs {

/// A prover's claim that a system has no fair lasso: every step leads into one of these cases, and one fairness
/// condition is met neither at the start nor in any of them.
struct SplitInvariant {
  struct Case {
    std::vector<bool> control;
    /// Equal signals of `terms`. It is quicker to check if the first can be defined as the second.
    std::vector<std::pair<Signal, Signal>> equal;
  };

  Invariant terms;                   ///< Only its circuit and its latches count.
  std::vector<std::size_t> control;  ///< Latches, by index.
  std::vector<std::size_t> inputs;   ///< Advice: the inputs whose values to try one by one.
  std::vector<Case> cases;
  std::size_t unmet = 0;  ///< The index of that fairness condition.
};

/// Checks the claim one case at a time, with its equalities put in, so that equal words share their gates. Says what
/// fails, or nothing. Throws Interrupted.
[[nodiscard]] std::optional<std::string> flaw_in_split_invariant(System system, const SplitInvariant& claim,
                                                                 const Budget& budget);

/// The states in some case, as a signal that is added to the system's circuit.
[[nodiscard]] Signal in_some_case(System& system, const SplitInvariant& claim);

}  // namespace hs
