// A product has to follow each prophecy of a last segment until it is refuted. Where a loop is shown to end, on its own
// program, that prophecy is not made at all.

#include "programs/termination.hpp"

#include <algorithm>

namespace hs::programs {

std::vector<SilentLoop> silent_loops(Runs& runs) {
  std::vector<SilentLoop> loops;
  for (std::size_t place = 0; place < runs.query.outer_size(); ++place) {
    for (std::size_t gamma = 1; gamma < runs.segments[place].size(); ++gamma) {
      const FlowGraph& graph = runs.programs[place].edges;
      for (const EdgeSet& loop : cycles_in(graph, runs.segments[place][gamma].silent)) {
        EdgeSet certain = loop;
        std::erase_if(certain, [&](std::size_t edge) {
          return (runs.terms.variables_of(graph[edge].guard) & ~runs.inputs).any();
        });
        if (cycles_in(graph, certain).empty()) loops.push_back({place, gamma, loop});
      }
    }
  }
  return loops;
}

Product staying_in(Runs& runs, const SilentLoop& loop) {
  const Program& program = runs.programs[loop.place];
  Product product{{}, program.edges};
  for (std::uint32_t at = 0; at < program.locations.size(); ++at)
    product.places.emplace_back(Product::Place{std::vector<std::uint32_t>(runs.size())}).locations[loop.place] = at;
  for (FlowEdge& edge : product.edges) edge.is_progress = true;
  for (const std::size_t place : loop.edges) {
    FlowEdge silent = program.edges[place];
    const Term changes = runs.segments[loop.place][loop.gamma].changes[place];
    runs.terms.add_conjuncts(changes, product.edges[place].guard);
    runs.terms.add_conjuncts(runs.terms.invert(changes), silent.guard);
    silent.met |= kAllMarks << program.fairness;
    product.edges.push_back(std::move(silent));
  }
  return product;
}

}  // namespace hs::programs
