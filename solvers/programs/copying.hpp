#pragma once

#include "logic/problem.hpp"

namespace hs::programs {

/// For one alternation, with each inner trace taken to be the outer one that `originals` names: a query without
/// alternation that has traces if the first has. Where an operator takes the two out of step, the inner trace remains,
/// as another run from the same start.
[[nodiscard]] Query with_copied_witness(Query query, const std::vector<std::size_t>& originals);

/// The first few ways to give each inner trace an outer one of its model.
[[nodiscard]] std::vector<std::vector<std::size_t>> possible_originals(const Query& query);

}  // namespace hs::programs
