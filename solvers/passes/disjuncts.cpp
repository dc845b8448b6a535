// `exists` distributes over a disjunction. An inner `forall` does so too where the disjuncts read parts of its model
// that have nothing in common, since its traces are then all combinations of the traces of those parts.

#include "passes/disjuncts.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/sorted.hpp"

namespace hs {
namespace {

/// Joins the disjuncts that share a latch or an input of an inner trace.
Signals by_inner_cones(Query& query, const Signals& disjuncts) {
  std::vector<std::size_t> leader(disjuncts.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto root = [&](std::size_t i) {
    while (leader[i] != i) i = leader[i] = leader[leader[i]];
    return i;
  };
  for (std::size_t place = query.outer_size(); place < query.size(); ++place) {
    const System& system = query.models[place]->system;
    std::map<Signal, std::size_t> readers;
    for (std::size_t i = 0; i < disjuncts.size(); ++i) {
      Signals read = query.formulas.probed(disjuncts[i], trace_var(place));
      if (read.empty()) continue;
      append(read, system.initial);
      for (const Signal leaf : system.influence(read)) leader[root(readers.emplace(leaf, i).first->second)] = root(i);
    }
  }
  std::map<std::size_t, Signals> groups;
  for (std::size_t i = 0; i < disjuncts.size(); ++i) groups[root(i)].push_back(disjuncts[i]);
  Signals joined;
  for (const auto& [first, group] : groups) joined.push_back(query.formulas.circuit.any(group));
  return joined;
}

}  // namespace

std::vector<Formula> independent_goals(Query& query) {
  if (query.blocks() > 2) return {};
  Formulas& formulas = query.formulas;
  const Signals conjuncts = formulas.circuit.conjuncts(query.goal);
  // Without alternation, disjuncts `F p` make one target, and are better left together.
  const auto is_heavy = [&](Formula disjunct) {
    const Signals atoms = formulas.atoms_under({disjunct});
    return std::count_if(atoms.begin(), atoms.end(), [&](Formula atom) { return formulas.is_temporal(atom); }) >
           (query.blocks() == 1 ? 1 : 0);
  };
  for (std::size_t i = 0; i < conjuncts.size(); ++i) {
    Signals disjuncts = formulas.circuit.conjuncts(!conjuncts[i]);
    if (disjuncts.size() < 2) continue;
    for (Formula& disjunct : disjuncts) disjunct = !disjunct;
    Signals others = conjuncts;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    const Formula rest = formulas.circuit.all(others);
    if ((formulas.traces(rest) & ~query.outer()) != 0) continue;
    disjuncts = by_inner_cones(query, disjuncts);
    if (std::count_if(disjuncts.begin(), disjuncts.end(), is_heavy) < 2) continue;
    for (Formula& disjunct : disjuncts) disjunct = formulas.circuit.both(rest, disjunct);
    return disjuncts;
  }
  return {};
}

}  // namespace hs
