#include "programs/paths.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hs::programs {

Variables read_by(const Terms& terms, const FlowEdge& edge) {
  Variables read = terms.variables_of(edge.guard);
  for (const auto& [variable, value] : edge.update) read |= terms[value].variables;
  return read;
}

std::optional<Path> PathComposer::extended(Path path, const FlowEdge& edge) {
  FlowEdge& whole = path.edge;
  whole.target = edge.target;
  whole.met |= edge.met;
  whole.is_progress = whole.is_progress || edge.is_progress;
  if (edge.guard.empty() && edge.update.empty()) return path;
  Assignment before = whole.update;
  for (const Term input : terms_.listed(read_by(terms_, edge) & inputs_)) {
    TermList& readings = later_readings_.try_emplace(input, TermList{input}).first->second;
    std::size_t times = 0;
    while (times < readings.size() && path.inputs[terms_.index(readings[times])]) ++times;
    if (times == readings.size())
      readings.push_back(terms_.variable(fmt::format("{}@{}", terms_.name(input), times), terms_.width(input)));
    path.inputs.set(terms_.index(before[input] = readings[times]));
  }
  count_work(300 + 60 * before.size());
  Substitution back(terms_, before);
  for (const Term condition : back(edge.guard)) {
    if (condition == kNo || std::count(whole.guard.begin(), whole.guard.end(), terms_.invert(condition)) > 0)
      return std::nullopt;
    terms_.add_conjuncts(condition, whole.guard);
  }
  for (const auto& [variable, value] : edge.update) whole.update[variable] = back(value);
  return path;
}

std::optional<Path> PathComposer::solved(Path path) {
  const Solved known = eliminate(terms_, path.edge.guard, path.inputs);
  if (known.is_contradictory()) return std::nullopt;
  path.edge.guard = known.rest;
  path.edge.update = Substitution(terms_, known.definitions)(std::move(path.edge.update));
  return path;
}

}  // namespace hs::programs
