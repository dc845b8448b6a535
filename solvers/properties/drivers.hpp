#pragma once

#include <vector>

#include "base/budget.hpp"
#include "model/model.hpp"

namespace hs {

/// What makes the variables of a model change. Where that takes too long to find out, the answer is false.
class Drivers {
public:
  Drivers(const Model& model, const Budget& budget);

  bool never_changes(const Value& value);
  /// True if free choices alone drive it: ports, unconstrained variables, or registers of these.
  bool is_free(const Value& value);

private:
  [[nodiscard]] bool is_wired_to_free_choices(const Signals& bits) const;
  /// True if the values that it can take next, on a trace, are the same in every state.
  bool ignores_the_state(const Signals& bits, const Budget& budget) const;

  const Model& model_;
  const System& system_;
  Budget budget_;
  /// By node: it depends, through no feedback, on nothing but ports and inputs that no constraint can reach.
  std::vector<bool> from_choices_;
  std::vector<bool> from_nothing_;  ///< The same without any input.
};

}  // namespace hs
