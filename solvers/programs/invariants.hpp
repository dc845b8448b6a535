#pragma once

#include "programs/cut_points.hpp"
#include "terms/word_solver.hpp"

namespace hs::programs {

/// By cut point; one that is missing is never reached.
using Assertions = std::map<std::uint32_t, TermList>;

/// An inductive invariant of the shapes that `Guesses` knows. Nothing if it cannot keep the runs from a node that
/// accepts for ever. `starts` gains some of those that were simulated.
[[nodiscard]] std::optional<Assertions> find_invariant(Runs& runs, CutPoints& cuts, WordSolver& solver,
                                                       std::vector<Start>& starts, const Budget& budget);

}  // namespace hs::programs
