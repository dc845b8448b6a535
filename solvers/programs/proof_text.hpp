#pragma once

#include "check/word_proof.hpp"
#include "logic/result.hpp"
#include "programs/product.hpp"

namespace hs::programs {

/// Cut points that the user's names cannot tell apart share a line.
[[nodiscard]] ProofText text_of(Runs& runs, const Product& product, const WordProof& proof);

}  // namespace hs::programs
