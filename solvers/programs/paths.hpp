#pragma once

#include "programs/product.hpp"

namespace hs::programs {

/// Symbolic execution: several edges as one, over the values before the first.
struct Path {
  FlowEdge edge{};
  Variables inputs{};  ///< One for each time that an input was read.
};

class PathComposer {
public:
  explicit PathComposer(Runs& runs) : terms_(runs.terms), inputs_(runs.inputs) {}

  /// Nothing if the guards plainly contradict each other. An input stands for itself where it is first read.
  std::optional<Path> extended(Path path, const FlowEdge& edge);
  /// Removes the inputs that the guard fixes.
  std::optional<Path> solved(Path path);

private:
  Terms& terms_;
  Variables inputs_;
  std::map<Term, TermList> later_readings_;
};

/// What the guard and the updates mention.
[[nodiscard]] Variables read_by(const Terms& terms, const FlowEdge& edge);

}  // namespace hs::programs
