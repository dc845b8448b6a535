#include "terms/flow_graph.hpp"

#include <numeric>

#include "base/components.hpp"
#include "base/sorted.hpp"

namespace hs::terms {

std::vector<EdgeSet> cycles_in(const FlowGraph& graph, const EdgeSet& edges) {
  std::vector<EdgeSet> leaving;
  for (const std::size_t edge : edges) {
    leaving.resize(std::max<std::size_t>({leaving.size(), graph[edge].source + 1, graph[edge].target + 1}));
    leaving[graph[edge].source].push_back(edge);
  }
  count_work(60 * (edges.size() + leaving.size()));
  const auto successor = [&](std::uint32_t node, std::uint32_t place) {
    return place < leaving[node].size() ? std::optional(graph[leaving[node][place]].target) : std::nullopt;
  };
  std::vector<EdgeSet> components;
  std::vector<std::uint32_t> leader(leaving.size(), UINT32_MAX);
  ComponentSearch search;
  for (const std::size_t root : edges) {
    search.explore(graph[root].source, successor, [&](const std::vector<std::uint32_t>& members) {
      for (const std::uint32_t node : members) leader[node] = members[0];
      EdgeSet inside;
      for (const std::uint32_t node : members) {
        std::copy_if(leaving[node].begin(), leaving[node].end(), std::back_inserter(inside),
                     [&](std::size_t edge) { return leader[graph[edge].target] == members[0]; });
      }
      if (!inside.empty()) components.push_back(std::move(inside));
    });
  }
  return components;
}

std::vector<EdgeSet> accepting_cycles_in(const FlowGraph& graph, EdgeSet edges) {
  std::erase_if(edges, [&](std::size_t edge) { return graph[edge].is_progress; });
  std::vector<EdgeSet> components = cycles_in(graph, edges);
  std::erase_if(components, [&](const EdgeSet& component) {
    Marks met = 0;
    for (const std::size_t edge : component) met |= graph[edge].met;
    return met != kAllMarks;
  });
  return components;
}

EdgeSet all_edges(const FlowGraph& graph) {
  EdgeSet edges(graph.size());
  std::iota(edges.begin(), edges.end(), 0);
  return edges;
}

Solved premises_of(Terms& terms, TermList facts, const FlowEdge& edge) {
  append(facts, edge.guard);
  return eliminate(terms, facts);
}

}  // namespace hs::terms
