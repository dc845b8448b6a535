#pragma once

#include <string>

#include "base/budget.hpp"
#include "check/invariant.hpp"
#include "model/system.hpp"

namespace hs {

/// A proof that a product has no fair lasso, restated as one of safety and checked.
///
/// The product gains a counter of rounds, and a step is bad if it completes one round too many. Nothing here calls
/// the provers or their encoding into clauses.
class Certificate {
public:
  /// Throws InternalError if the invariant is no proof, and Interrupted.
  Certificate(System product, const Invariant& invariant, const Budget& budget);

  /// The product with its counter as binary AIGER, with one output that rises at a bad step.
  [[nodiscard]] std::string model() const;
  /// The same circuit, whose output also rises outside the invariant. That makes its being low inductive.
  [[nodiscard]] std::string witness() const;

private:
  [[nodiscard]] std::string circuit_text(bool with_invariant) const;

  System system_;
  Signal bad_;
  Signal invariant_;
};

}  // namespace hs
