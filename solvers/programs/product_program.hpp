#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Narrower words have so few values that the provers on bits get through them.
inline constexpr std::size_t kNarrowestWord = 4;

/// By the operations that the circuits of the models have noted.
[[nodiscard]] bool has_arithmetic(const Query& query);
/// The same, in a program on words. A design more often has too much control.
[[nodiscard]] bool computes_on_words(const Query& query);
[[nodiscard]] bool suits_product_program(const Query& query);

/// A proof on terms, or nothing. Throws TooLarge if the models are no programs with little control.
[[nodiscard]] std::optional<Answer> by_product_program(const Query& query, const Budget& budget);

}  // namespace hs
