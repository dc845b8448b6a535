#include "sat/preferences.hpp"

namespace hs {

std::optional<std::vector<std::size_t>> solve_preferring(SatSolver& solver, const Signals& required, const std::vector<Signals>& wishes, const Budget& budget) {
  constexpr std::size_t kCarefulRounds = 64;
  std::vector<std::size_t> kept(wishes.size());
  for (std::size_t round = 0;; ++round) {
    Signals assumptions = required;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      if (kept[i] < wishes[i].size()) assumptions.push_back(wishes[i][kept[i]]);
    }
    if (solver.solve(assumptions, budget)) return kept;
    bool yielded = false;
    for (std::size_t i = wishes.size(); i-- > 0 && !(yielded && round < kCarefulRounds);) {
      if (kept[i] == wishes[i].size() || !solver.failed(wishes[i][kept[i]])) continue;
      ++kept[i];
      yielded = true;
    }
    if (!yielded || (round == 0 && !solver.solve(required, budget))) return std::nullopt;
  }
}

}  // namespace hs
