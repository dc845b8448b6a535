#pragma once

#include "programs/product.hpp"

namespace hs::programs {

/// Puts terms for the inputs of the inner traces, so that each takes just one edge. They are guesses, on which nothing
/// but the success of the proof rests. Returns them, in words.
std::vector<std::string> choose_witness(Runs& runs, Product& product, const Budget& budget);

}  // namespace hs::programs
