#pragma once

#include "methods/answer.hpp"

namespace hs {

/// True iff the goal has a stutter set and depends on a wide word. Aligned products then deserve most of the time, as
/// the other methods list values or compare each position with every other.
[[nodiscard]] bool needs_alignment(const Query& query);

/// Tries a query, decidable or not, on aligned products. Nothing if every attempt fails, which is no
/// verdict. Throws Interrupted.
[[nodiscard]] std::optional<Answer> answer_by_alignment(Query query, const Budget& budget,
                                                        const Strategy& strategy = {});

}  // namespace hs
