#pragma once

#include "sat/solver.hpp"

namespace hs {

/// Solves under `required`, keeping from each list of `wishes` the earliest signal that fits, or none of it.
/// Where wishes conflict, later lists give way first. But if it is enough for one `loose` list to give way, an early
/// one does. The result is the index kept from each list, or the list's size;
/// nothing if `required` alone is unsatisfiable. The solver holds the model.
[[nodiscard]] std::optional<std::vector<std::size_t>> solve_preferring(SatSolver& solver, const Signals& required,
                                                                       const std::vector<Signals>& wishes,
                                                                       const Budget& budget,
                                                                       const std::vector<bool>& loose = {});

}  // namespace hs
