#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Whether the models compute on words, by the operations that their circuits have noted.
[[nodiscard]] bool computes_on_words(const Query& query);
[[nodiscard]] bool suits_product_program(const Query& query);

/// A proof on terms, or nothing. Throws TooLarge if the models are no programs with little control.
[[nodiscard]] std::optional<Answer> by_product_program(const Query& query, const Strategy& strategy,
                                                       const Budget& budget);

}  // namespace hs
