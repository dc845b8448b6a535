#pragma once

#include <array>

#include "aligned/goal.hpp"
#include "aligned/product.hpp"

namespace hs {

/// The two traces of the failure. The segments of each premise start together, and the trace that leads in the
/// failure's segments may stop, for the other to catch up.
class ByTransfers : public AlignedProduct {
public:
  /// Which steps a trace takes while the other waits.
  enum class Alone {
    Idle,    ///< Those that change nothing, so that two copies of a design go through the same states.
    Silent,  ///< Those that start no segment, so that two copies meet at every transfer.
    Needed   ///< Only those that bring it to a premise's next segment, so that two copies compute in step.
  };

  /// The lead has this many bits, with its sign. Throws TooLarge if the goal is not of the right form.
  ByTransfers(Query& query, const AlignedGoal& goal, std::size_t lead_bits, Alone alone);

  /// Clears a trace once it stops, but for what the failure reads. There are then far fewer states to list.
  void clear_stopped_traces();

  /// A step that lets the failure be true inside a segment. **The product proves nothing unless no step can be one.**
  Signal unguarded = kFalse;
  /// Conditions on latches that hold if both traces go through the same states. The first says that nothing has failed.
  Signals sameness;

private:
  using Pair = std::array<Signal, 2>;

  /// The premises with one step. If the traces take several in different orders, one goes ahead and leaves a record.
  struct Supply {
    Signals input_transfers;  ///< By side: its next position starts a segment.
    Signal formula = kTrue;
    /// By side: it is ahead by more than so many segments.
    std::array<Signals, 2> ahead{};
  };

  /// True iff nothing but latches decides the formula and both stutter sets, which are not empty.
  bool is_latched(const AlignedGoal::Paired& paired);
  void find_guards(Formulas& formulas, Formula failure, const Signals& output_transfers);
  std::vector<Supply> find_supplies(Circuit& logic, const AlignedGoal& goal);
  /// Which traces move, unless one has stopped.
  Pair turns(std::vector<Supply>& supplies, const Signals& output_transfers, Alone alone);
  void keep_premises(const Supply& supply, const Pair& moves);
  /// The signal after a step of one side, with the other's latches as they are or as `others` has them.
  Signal after_step_of(std::size_t side, Signal signal, const std::map<Signal, Signal>& others = {});
  [[nodiscard]] bool is_latch_of(std::size_t side, Signal latch) const;
  /// Its next step changes no latch that a later step reads.
  Signal is_idle(std::size_t side);

  std::array<TraceVar, 2> sides_{};
  Pair stopped_{};
  Signals compared_;
  std::size_t own_constraints_ = 0;  ///< Those of the traces come first.
};

}  // namespace hs
