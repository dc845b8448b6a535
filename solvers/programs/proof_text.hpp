#pragma once

#include "check/word_proof.hpp"
#include "logic/result.hpp"
#include "programs/product.hpp"

namespace hs::programs {

/// Cut points that the user's names cannot tell apart share a line.
void describe(Runs& runs, const Product& product, const WordProof& proof, ProofText& text);

}  // namespace hs::programs
