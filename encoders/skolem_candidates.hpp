#pragma once

#include "logic/problem.hpp"
#include "model/trace.hpp"

namespace hs {

/// A signal of an outer trace that a choice of an inner trace might copy.
struct SkolemCandidate {
  TraceVar trace;
  Signal signal;
  Position delay = 0;  ///< 1 where the choice is of a next value.
  bool by_name = false;
};

/// Which signals each choice of an inner trace may have to copy: first those that the formula equates it with, then
/// those of the same name, then the negations of the first.
class SkolemCandidates {
public:
  explicit SkolemCandidates(const Query& query);

  /// For an input, or for the first value of a latch.
  [[nodiscard]] std::vector<SkolemCandidate> of(TraceVar trace, Signal leaf) const;

private:
  void add(TraceVar trace, Signal signal, TraceVar outer, Signal copied, bool by_name = false);

  const Query& query_;
  std::map<std::pair<TraceVar, Signal>, std::vector<SkolemCandidate>> by_signal_;
};

}  // namespace hs
