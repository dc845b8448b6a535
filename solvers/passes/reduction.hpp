#pragma once

#include "base/budget.hpp"
#include "composition.hpp"

namespace hs {

/// Starts at zero each latch whose free first value nothing reads, as when a reset overwrites it. That lets the two
/// copies of such a register be merged. Only the first position of a trace changes. False if there is no such latch.
bool fix_unread_starts(System& system);

/// A smaller system that has a fair lasso exactly when the original does.
///
/// An input that a constraint ties to another leaf is replaced by it. Latches that start equal and are then computed
/// alike are merged (van Eijk's register correspondence, by structure). Together these fold two copies of a circuit
/// into one wherever a premise keeps them equal.
class Reduction {
public:
  Reduction(const OrderedSystem& original, const Budget& budget);

  [[nodiscard]] const OrderedSystem& result() const { return reduced_; }
  /// A trace of the result, as one of the original.
  [[nodiscard]] Trace lift(const Trace& trace) const;
  /// The latch of the original that a latch of the result stands for, both by index.
  [[nodiscard]] std::size_t origin(std::size_t latch) const { return origins_[latch]; }
  /// The leaf or constant of the original that a leaf was merged with, or else the leaf.
  [[nodiscard]] Signal representative(Signal leaf) const;

private:
  void tie_inputs();
  void merge_latches(const Budget& budget);
  void rebuild();
  /// Ties two leaves, or a leaf and a constant, replacing the later one.
  void tie(Signal a, Signal b);

  const OrderedSystem& original_;
  OrderedSystem reduced_;
  Signals replacement_;  ///< By node of the original; kUnset for a leaf that stays.
  Translation image_;
  Signals unfinished_;
  std::vector<std::size_t> origins_;
};

}  // namespace hs
