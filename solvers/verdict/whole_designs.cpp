#include "verdict/whole_designs.hpp"

#include <algorithm>

#include "base/budget.hpp"
#include "model/design.hpp"

namespace hs {
namespace {

Run widened(const Run& run, const System& system) {
  Trace trace = run.trace();
  while (trace.start.size() < system.latches.size())
    trace.start.push_back(system.latches[trace.start.size()].reset == Reset::One);
  for (std::vector<bool>& inputs : trace.inputs) inputs.resize(system.inputs.size());
  return Run(system, std::move(trace)).closed();
}

}  // namespace

void show_whole_designs(Problem& problem, Result& result) {
  std::vector<Run*> runs;
  for (Run& run : result.runs) runs.push_back(&run);
  for (std::size_t i = 0; result.best_inner && i < result.best_inner->runs.size(); ++i)
    runs.push_back(&result.best_inner->runs[i]);
  for (std::size_t first = 0; first < runs.size(); ++first) {
    const std::shared_ptr<const Model> part = problem.prefix[first].model;
    if (!part->design) continue;
    std::shared_ptr<const Model> whole;
    try {
      whole = std::make_shared<const Model>(part->design->whole(*part));
    } catch (const TooLarge&) {
      continue;
    }
    for (std::size_t place = first; place < problem.prefix.size(); ++place) {
      if (problem.prefix[place].model != part) continue;
      problem.prefix[place].model = whole;
      if (place < runs.size()) *runs[place] = widened(*runs[place], whole->system);
    }
  }
}

}  // namespace hs
