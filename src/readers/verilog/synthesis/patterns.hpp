#pragma once

#include "readers/verilog/code.hpp"
#include "readers/words/builder.hpp"

namespace hs::verilog {

/// A comparison of a value with the label of a case. Signals have two values, so they never match an `x` or a `z`.
struct Pattern {
  Pattern(const Nets& value, const Nets& label, Matching matching);

  [[nodiscard]] Net matches(words::Builder& builder) const {
    return is_possible ? builder.equal(nets, wanted) : words::kZero;
  }

  bool is_possible = true;
  Nets nets;    ///< The bits that decide,
  Nets wanted;  ///< and what each must equal: mostly a constant.
};

/// True only if some pattern always matches.
[[nodiscard]] bool are_complete(const std::vector<Pattern>& patterns);
/// True only if no two ever match at once.
[[nodiscard]] bool are_exclusive(const std::vector<Pattern>& patterns);

}  // namespace hs::verilog
