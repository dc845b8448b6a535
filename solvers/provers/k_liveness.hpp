#pragma once

#include "check/invariant.hpp"
#include "provers/pdr.hpp"

namespace hs {

/// Decides whether a system has a fair lasso, by PDR on a growing number of rounds.
class KLiveness {
public:
  /// The system must outlive this.
  /// `twins` is as for Pdr.
  explicit KLiveness(const System& system, Signals twins = {});

  /// A fair lasso; nothing if there is none.
  std::optional<Trace> run(const Budget& budget);
  /// The proof, after `run` gave nothing.
  [[nodiscard]] Invariant invariant() const;

private:
  const System& original_;
  System system_;
  Pdr pdr_;
  Signal target_;
  std::size_t first_counted_ = 0;
  WorkWatch clock_;
};

}  // namespace hs
