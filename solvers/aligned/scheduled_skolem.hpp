#pragma once

#include "methods/answer.hpp"

namespace hs {

/// For a query with one alternation, with any stutter sets: a proof that inner traces which follow the outer ones,
/// segment by segment, defeat the goal. Giving nothing proves nothing. Throws Interrupted and TooLarge.
[[nodiscard]] std::optional<Answer> prove_by_scheduled_skolem(Query query, const Strategy& strategy,
                                                              const Budget& budget);

}  // namespace hs
