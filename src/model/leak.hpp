#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "model/trace.hpp"

namespace hs {

/// How a difference between two runs of one model, in lock step, reaches a signal.
struct Leak {
  /// The likeliest cause first.
  enum class Origin { Secret, Register, Input, Undefined };
  struct Hop {
    const Symbol* symbol;
    Position at;
  };

  Origin origin = Origin::Undefined;
  /// The origin, unless it is an undefined value, then each register as the difference reaches it, then the signal.
  std::vector<Hop> path;
};

/// Follows the gates and latches that differ back from `output`, which must differ at `at`.
[[nodiscard]] Leak trace_leak(const Model& model, const Run& one, const Run& other, const Symbol& output, Position at,
                              const std::vector<std::string>& secrets);

}  // namespace hs
