// Random simulation to a state that meets all fairness conditions, from which BMC closes a loop. It reaches depths that
// no unrolling does, where the way there is wide.

#include "provers/bmc.hpp"
#include "provers/subject.hpp"
#include "simulation/random_runs.hpp"

namespace hs {

std::optional<Emptiness> by_simulation(const Subject& subject, const Budget& budget) {
  constexpr int kPathsToClose = 8;
  constexpr double kClosingSeconds = 0.05;
  constexpr double kPatience = 2;
  OrderedSystem ordered = subject.ordered();
  if (ordered.system.fairness.empty()) return std::nullopt;
  RandomRuns runs(ordered, ordered.system.circuit.all(ordered.system.fairness), {});
  std::optional<Trace> lasso;
  budget.attempt(kPatience, [&](const Budget& slice) {
    for (int tried = 0; !lasso && tried < kPathsToClose; ++tried)
      lasso = close_path(ordered.system, runs.next(slice), kClosingSeconds, slice);
  });
  return lasso ? std::optional(Emptiness{lasso}) : std::nullopt;
}

}  // namespace hs
