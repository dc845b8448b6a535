#pragma once

#include "terms/equations.hpp"

namespace hs::terms {

/// Acceptance conditions, one bit each.
using Marks = std::uint64_t;
inline constexpr Marks kAllMarks = ~Marks{0};

/// A guarded command. A variable that it reads, and of which nothing else is known, may have any value.
struct FlowEdge {
  std::uint32_t source = 0;
  std::uint32_t target = 0;
  TermList guard{};
  Assignment update{};
  Marks met = 0;
  bool is_progress = false;
};

/// A program on words, which starts at node 0. A run is accepting if it meets every mark infinitely often, and makes
/// progress only finitely often.
using FlowGraph = std::vector<FlowEdge>;
/// Places in a flow graph.
using EdgeSet = std::vector<std::size_t>;

/// The edges that lie on cycles, by strongly connected component.
[[nodiscard]] std::vector<EdgeSet> cycles_in(const FlowGraph& graph, const EdgeSet& edges);
/// The components in which an accepting run may stay for ever, if the guards are not looked at.
[[nodiscard]] std::vector<EdgeSet> accepting_cycles_in(const FlowGraph& graph, EdgeSet edges);
[[nodiscard]] EdgeSet all_edges(const FlowGraph& graph);

/// What is known where the edge is taken from these facts.
[[nodiscard]] Solved premises_of(Terms& terms, TermList facts, const FlowEdge& edge);

}  // namespace hs::terms
