#pragma once

#include "properties/items.hpp"

namespace hs {

/// How two runs are to be compared.
struct Comparison {
  std::string one;
  std::string other;
  bool lockstep = true;        ///< Of the items that are no streams; otherwise up to stuttering.
  std::string after_reset{};   ///< If not empty, only the steps where this is true count.
  bool timed_streams = false;  ///< The transfers of a stream must come at the same steps.
  std::string within{};        ///< If not empty, a run counts only for as long as this is true.
};

/// The conjuncts, as text, which say that two traces agree on the items, each at its time.
[[nodiscard]] std::vector<std::string> agreement(const Items& items, const Comparison& how);

}  // namespace hs
