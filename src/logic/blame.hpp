#pragma once

#include "logic/evaluator.hpp"
#include "logic/problem.hpp"

namespace hs {

/// The subformula and the positions that decide the body on given traces.
struct Blame {
  const Outline* node = nullptr;
  Positions at;
  bool is_true = false;
  /// The first operator with a stutter set on the way there.
  const Outline* stuttering = nullptr;
};

/// Follows the body's truth value down, through the connective or the position that causes it, as far as one does.
/// Nothing if the traces leave the body open.
[[nodiscard]] std::optional<Blame> find_blame(const Outline& body, Evaluator& evaluator);

}  // namespace hs
