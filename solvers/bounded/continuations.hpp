#pragma once

#include <vector>

#include "base/budget.hpp"
#include "composition.hpp"
#include "logic/problem.hpp"

namespace hs {

/// Whether the traces of the first block can go on from given states: fairly, for ever, and keeping an invariant.
class Continuations {
public:
  /// The latches of each trace.
  using States = std::vector<std::vector<bool>>;

  /// `always` is a conjunction of formulas `G p` whose `p` has no temporal operator.
  Continuations(Query& query, Formula always);

  bool exist(const States& states, const Budget& budget);
  /// For states without a continuation: a formula on latches that is true of them and of as many more such states as
  /// a short search finds.
  Formula dead_around(const States& states, const Budget& budget);

private:
  /// The product, started in `states`.
  [[nodiscard]] OrderedSystem from(const States& states) const;
  void widen(OrderedSystem& dead, std::size_t first, std::size_t last, const Budget& budget) const;

  Formulas& formulas_;
  OrderedSystem product_;
  /// For each latch of the product: its trace, its index there, and its probe.
  struct Origin {
    std::size_t place = 0;
    std::size_t index = 0;
    Formula probe;
  };
  std::vector<Origin> origins_;
  double seconds_ = 0.02;
};

}  // namespace hs
