#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Decides the query. If its goal is not of a decidable kind, aligned products are tried for `aligned_seconds`, and may
/// give nothing. `beside_search`: a bounded search runs at the same time, so the effort here goes into a proof.
[[nodiscard]] std::optional<Answer> decide_exactly(Query query, bool beside_search, const Budget& budget,
                                                   Progress& progress, double aligned_seconds = kForever);

/// Decides the query by the methods whose proofs have a certificate; open if none applies.
[[nodiscard]] Answer prove_with_certificate(Query query, const Budget& budget);

}  // namespace hs
