#pragma once

#include "logic/problem.hpp"

namespace hs {

/// Goals that can be met one by one, such that the query's can be met iff one of them can. They come from the
/// conjuncts of a sentence, whose monitors would multiply in one product. None if there is nothing to gain.
[[nodiscard]] std::vector<Formula> independent_goals(Query& query);

}  // namespace hs
