#pragma once

#include <cadical.hpp>
#include <optional>

#include "base/budget.hpp"

namespace hs {

/// CaDiCaL under a budget, with its work counted. It knows nothing of circuits, so provers and checks can share it.
class BudgetedCadical : public CaDiCaL::Solver, private CaDiCaL::Terminator {
public:
  BudgetedCadical();

  /// Whether the clauses are satisfiable under the assumptions. Nothing if that many conflicts were not enough; a
  /// negative number is no limit. Throws Interrupted.
  std::optional<bool> decide(int conflicts, const Budget& budget);

private:
  bool terminate() override;

  Budget budget_;
  std::uint64_t work_per_poll_ = 0;
};

}  // namespace hs
