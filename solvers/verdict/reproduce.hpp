#pragma once

#include "base/budget.hpp"
#include "readers/result/saved_result.hpp"

namespace hs {

struct Reproduction {
  std::optional<bool> reproduced;  ///< Nothing if that cannot be decided.
  std::string reason;
};

/// Whether saved traces are still traces of the models, and still a counterexample or witness.
/// Only variables are matched, so that a changed definition shows as a changed truth value.
[[nodiscard]] Reproduction reproduce(const Problem& problem, const SavedResult& saved, const Budget& budget,
                                     Warnings& warnings);

}  // namespace hs
