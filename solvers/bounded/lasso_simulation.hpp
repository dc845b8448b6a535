#pragma once

#include "methods/answer.hpp"

namespace hs {

/// True for a query on words with at most one alternation, unless its traces are tied at every step or transfer and not
/// at the start. Independent runs hardly ever keep such a premise, and other methods see to those.
[[nodiscard]] bool suits_lasso_simulation(const Query& query);

/// Random traces of at most `longest` positions that meet the goal. Giving nothing proves nothing. Throws Interrupted.
[[nodiscard]] std::optional<Answer> by_lasso_simulation(const Query& query, Position longest, const Budget& budget);

}  // namespace hs
