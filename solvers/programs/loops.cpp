#include "programs/loops.hpp"

#include <algorithm>

namespace hs::programs {
namespace {

/// The variable of the control with the most values, if there is any.
std::optional<Term> program_counter(const Program& program) {
  std::map<Term, std::set<Term>> values;
  for (const Program::Location& location : program.locations) {
    for (const auto& [variable, value] : location.control) values[variable].insert(value);
  }
  const auto most = std::max_element(values.begin(), values.end(),
                                     [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });
  return most == values.end() ? std::nullopt : std::optional(most->first);
}

Term exit_from(Terms& terms, const Program& program, const Program::Location& head, const EdgeSet& loop) {
  Term stays = kNo;
  for (const std::size_t edge : head.leaving) {
    if (std::count(loop.begin(), loop.end(), edge) > 0)
      stays = terms.either(stays, terms.all(program.edges[edge].guard));
  }
  return (terms[stays].variables & program.inputs).none() ? terms.invert(stays) : kNo;
}

// A head is where a loop is entered first, by Bourdoncle's decomposition (1993). A flag that flips in each round
// doubles the loop, so every location of it at the same line is a head too.
void find_heads(Terms& terms, Program& program, const EdgeSet& edges, std::optional<Term> counter) {
  for (EdgeSet loop : cycles_in(program.edges, edges)) {
    const auto source = [&](std::size_t edge) { return program.edges[edge].source; };
    const Assignment& entry = program.locations[source(*std::min_element(loop.begin(), loop.end()))].control;
    for (const std::size_t edge : loop) {
      Program::Location& location = program.locations[source(edge)];
      location.is_head = !counter || location.control.at(*counter) == entry.at(*counter);
    }
    for (const std::size_t edge : loop) {
      Program::Location& location = program.locations[source(edge)];
      if (location.is_head) location.exits = exit_from(terms, program, location, loop);
    }
    std::erase_if(loop, [&](std::size_t edge) { return program.locations[source(edge)].is_head; });
    find_heads(terms, program, loop, counter);
  }
}

}  // namespace

void find_loops(Terms& terms, Program& program) {
  const std::vector<EdgeSet> loops = cycles_in(program.edges, all_edges(program.edges));
  for (std::size_t i = 0; i < loops.size(); ++i) {
    for (const std::size_t edge : loops[i]) program.locations[program.edges[edge].source].loop = loops.size() - 1 - i;
  }
  find_heads(terms, program, all_edges(program.edges), program_counter(program));
}

}  // namespace hs::programs
