#pragma once

#include "formula_encoder.hpp"
#include "logic/problem.hpp"

namespace hs {

enum class Loops { Common, Independent };

/// A query as a quantified circuit in which every trace is a lasso of `bound` states, which covers the shorter ones.
/// It is true iff the first block has such lassos that make the goal true against such lassos.
struct LassoQuery {
  LassoQuery(Query& query, Position bound, Loops loops, const Budget& budget);
  LassoQuery(const LassoQuery&) = delete;
  LassoQuery& operator=(const LassoQuery&) = delete;
  ~LassoQuery() = default;

  Circuit circuit;
  Signal matrix;
  /// The variables, existential first and then alternating.
  std::vector<Signals> blocks;
  std::deque<Unrolling> traces;
  std::vector<const Clock*> clocks;  ///< By trace.
  /// For a variable of the second block, the signals of the first that it might copy.
  std::unordered_map<std::uint32_t, Signals> skolem_candidates;

private:
  std::deque<Clock> distinct_clocks_;
};

}  // namespace hs
