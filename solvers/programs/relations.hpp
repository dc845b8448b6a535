#pragma once

#include "terms/term.hpp"

namespace hs::programs {

/// Equations among the words that all samples meet, each of which gives one word in terms of those before it. They are
/// linear where that can be, and otherwise may have products of two words, and those of the `other_terms` that fit.
[[nodiscard]] terms::TermList relations_among(terms::Terms& terms, const terms::TermList& words,
                                              const terms::TermList& other_terms,
                                              const std::vector<terms::Values>& samples);

}  // namespace hs::programs
