#pragma once

#include "check/word_proof.hpp"

namespace hs::programs {

/// The same proof with only the facts that it needs. Throws Interrupted.
[[nodiscard]] WordProof with_essential_facts(terms::Terms& terms, const WordProof& proof, const Budget& budget);

}  // namespace hs::programs
