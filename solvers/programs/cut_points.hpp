#pragma once

#include "programs/paths.hpp"

namespace hs::programs {

/// The part of a product from which an accepting run can start, cut at few nodes so that no cycle is left between them.
/// Only those need an invariant.
class CutPoints {
public:
  CutPoints(Runs& runs, const Product& whole, const Budget& budget);

  /// Places in `graph`, which gains the paths from a cut point to the next ones when they are first asked for.
  const EdgeSet& leaving(std::uint32_t node);
  /// Those that matter later, and those that never change.
  [[nodiscard]] Variables words_at(std::uint32_t node) const { return live_[node] | runs_.frozen; }
  /// The conditions that the edges test and the terms that they assign, where those read no input.
  [[nodiscard]] const TermList& tests() const { return tests_; }
  [[nodiscard]] const TermList& assigned() const { return assigned_; }

  const Product& product;
  FlowGraph graph;
  std::vector<TermList> inputs;  ///< By edge of `graph`.

private:
  void keep_the_way_to_acceptance();
  void find_live_words(const Budget& budget);
  void cut_cycles(const Budget& budget);
  std::size_t count_paths(std::uint32_t node, std::vector<std::size_t>& counts);
  void collect_terms();
  void add_paths(const Path& path, EdgeSet& found);

  Runs& runs_;
  const Budget& budget_;
  PathComposer composer_;
  EdgeSet kept_;
  std::vector<EdgeSet> steps_;  ///< By node: the edges of the product that are kept.
  std::vector<Variables> live_;
  std::vector<bool> is_cut_;
  std::map<std::uint32_t, EdgeSet> leaving_;
  TermList tests_;
  TermList assigned_;
};

}  // namespace hs::programs
