#pragma once

#include "logic/problem.hpp"

namespace hs {

/// The transfers of two streams that a formula compares.
struct Transfers {
  struct Side {
    std::size_t place = 0;
    std::string text;
    const Stream* stream = nullptr;
    std::vector<Position> times{};  ///< In steps from the start, which may go round a loop.
  };

  std::vector<Side> sides;
  bool last_differs = false;
};

/// For each comparison of streams on these runs, those that differ first. A list ends at its first difference, and
/// the others where the first of those does.
[[nodiscard]] std::vector<Transfers> transfers_of(const Problem& problem, const std::vector<const Run*>& runs);

}  // namespace hs
