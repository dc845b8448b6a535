#include "sat/preferences.hpp"

namespace hs {

std::optional<std::vector<std::size_t>> solve_preferring(SatSolver& solver, const Signals& required,
                                                         const std::vector<Signals>& wishes, const Budget& budget,
                                                         const std::vector<bool>& loose) {
  constexpr std::size_t kCarefulRounds = 64;
  constexpr std::size_t kSingleTries = 8;
  std::vector<std::size_t> kept(wishes.size());
  const auto satisfiable = [&] {
    Signals assumptions = required;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      if (kept[i] < wishes[i].size()) assumptions.push_back(wishes[i][kept[i]]);
    }
    return solver.solve(assumptions, budget);
  };
  for (std::size_t round = 0; !satisfiable(); ++round) {
    std::vector<std::size_t> conflict;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      if (kept[i] < wishes[i].size() && solver.failed(wishes[i][kept[i]])) conflict.push_back(i);
    }
    if (conflict.empty() || (round == 0 && !solver.solve(required, budget))) return std::nullopt;
    for (std::size_t i = 0, tries = 0; round == 0 && i + 1 < conflict.size() && tries < kSingleTries; ++i) {
      if (loose.empty() || !loose[conflict[i]]) continue;
      ++tries;
      ++kept[conflict[i]];
      if (satisfiable()) return kept;
      --kept[conflict[i]];
    }
    for (std::size_t i = round < kCarefulRounds ? conflict.size() - 1 : 0; i < conflict.size(); ++i)
      ++kept[conflict[i]];
  }
  return kept;
}

}  // namespace hs
