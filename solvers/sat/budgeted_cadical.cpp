#include "sat/budgeted_cadical.hpp"

#include <cmath>

#include "base/work.hpp"

namespace hs {

BudgetedCadical::BudgetedCadical() {
  set("quiet", 1);
  // The questions are many and seldom need much search, so these cost more than they save.
  for (const char* option : {"profile", "lucky", "inprocessing"}) set(option, 0);
  connect_terminator(this);
}

std::optional<bool> BudgetedCadical::decide(int conflicts, const Budget& budget) {
  constexpr int kSatisfiable = 10;
  constexpr int kUnsatisfiable = 20;
  budget_ = budget;
  // CaDiCaL tells nothing of its work, but asks whether to stop after every few decisions. What those cost grows with
  // the formula, as does the cost of a call that needs no search.
  work_per_poll_ = static_cast<std::uint64_t>(1500 + 400 * std::sqrt(vars()));
  count_work(2000 + 20 * static_cast<std::uint64_t>(vars()));
  if (conflicts >= 0) limit("conflicts", conflicts);
  const int status = solve();
  if (status == kSatisfiable || status == kUnsatisfiable) return status == kSatisfiable;
  if (conflicts < 0 || budget.spent()) throw Interrupted();
  return std::nullopt;
}

bool BudgetedCadical::terminate() {
  count_work(work_per_poll_);
  return budget_.spent();
}

}  // namespace hs
