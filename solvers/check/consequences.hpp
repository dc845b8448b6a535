#pragma once

#include <memory>
#include <optional>

#include "base/budget.hpp"
#include "model/circuit.hpp"

namespace hs {

class BudgetedCadical;

/// What follows from premises on the signals of a circuit. It has its own SAT solver and its own clauses, so that a
/// slip in the provers' cannot recur here.
///
/// Leaves that a premise equates become one variable. Two copies of a design then share their gates, where a SAT
/// solver would have to find out that they are equal.
class Consequences {
public:
  Consequences(const Circuit& circuit, const Signals& premises, const Budget& budget);
  Consequences(const Consequences&) = delete;
  Consequences& operator=(const Consequences&) = delete;
  ~Consequences();

  /// A signal of the given circuit, which must not have grown, as one of `circuit()`.
  Signal image(Signal signal) { return image_(signal); }
  Circuit& circuit() { return merged_; }

  /// True iff the premises imply all these signals of `circuit()`. Throws Interrupted.
  bool imply(const Signals& claims);
  /// The same for claims that two computations agree. If that is hard, their gates are shown equal one by one.
  bool imply_equal(Signals claims);

private:
  /// Nothing if that many conflicts are not enough; a negative number is no limit.
  std::optional<bool> is_implied(Signal claim, int conflicts);
  /// The signals, with each gate that is shown to equal an earlier one replaced by that.
  Signals merge_equal_gates(const Signals& roots);
  [[nodiscard]] Signal root(Signal s) const;
  void unite(Signal a, Signal b);
  void clause(std::initializer_list<int> literals);
  /// Numbers the signal's node, and queues it to be defined if it is new.
  int mention(Signal s);
  int literal(Signal signal);

  Signals premises_;
  Signals equal_to_;
  Circuit merged_;
  Translation image_;
  Budget budget_;
  std::unique_ptr<BudgetedCadical> solver_;
  std::vector<int> variables_;
  int variable_count_ = 0;
  Signals undefined_;
};

}  // namespace hs
