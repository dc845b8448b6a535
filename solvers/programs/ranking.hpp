#pragma once

#include "check/word_proof.hpp"
#include "programs/invariants.hpp"

namespace hs::programs {

/// Ranking functions that leave no accepting cycle among the cut points that are reached; nothing if none are found.
[[nodiscard]] std::optional<std::vector<WordProof::Descent>> find_descents(Terms& terms, const CutPoints& cuts,
                                                                           const Assertions& invariant,
                                                                           WordSolver& solver);

}  // namespace hs::programs
