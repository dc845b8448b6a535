#include "provers/houdini.hpp"

#include "sat/solver.hpp"

namespace hs {

Signals houdini(System system, Signals candidates, const Budget& budget) {
  Circuit& circuit = system.circuit;
  Translation after(circuit, circuit, [&](Signal latch) { return system.latch(latch).next; });
  const Signal needed = candidates.at(0);
  for (const bool at_start : {true, false}) {
    SatSolver solver(circuit, SatSolver::Workload::ManyEasyQueries);
    for (const Signal condition : at_start ? system.start_conditions() : system.constraints) solver.require(condition);
    const auto claim = [&](Signal candidate) { return at_start ? candidate : after(candidate); };
    for (const Signal candidate : candidates) solver.load(claim(candidate));
    for (std::size_t next = 0; next < candidates.size();) {
      if (!solver.solve(at_start ? Signals() : candidates, budget, {!claim(candidates[next++])})) continue;
      std::erase_if(candidates, [&](Signal candidate) { return !solver.value(claim(candidate)); });
      if (candidates.empty() || candidates[0] != needed) return {};
      next = 0;
    }
  }
  return candidates;
}

}  // namespace hs
