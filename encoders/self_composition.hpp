#pragma once

#include "composition.hpp"
#include "logic/problem.hpp"

namespace hs {

/// The traces of a query under a decidable formula, with the first ones fixed to `lassos`, which must outlive it.
[[nodiscard]] std::unique_ptr<Composition> self_composition(Query& query, const Synchronous& shape,
                                                            const std::vector<Run>& lassos = {});

}  // namespace hs
