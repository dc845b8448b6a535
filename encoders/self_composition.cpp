#include "self_composition.hpp"

#include "base/sorted.hpp"

namespace hs {

std::unique_ptr<Composition> self_composition(Query& query, const Synchronous& shape, const std::vector<Run>& lassos) {
  Signals scope{shape.formula, query.goal};
  for (const Signals& gamma : shape.gamma) append(scope, gamma);
  auto composition = std::make_unique<Composition>(query.formulas, scope, query.size());
  for (std::size_t place = 0; place < query.size(); ++place) {
    if (place < lassos.size()) {
      composition->add_run(trace_var(place), lassos[place]);
    } else {
      composition->add_model(trace_var(place), *query.models[place]);
    }
  }
  composition->stutter(shape.gamma);
  composition->require(shape.formula);
  return composition;
}

}  // namespace hs
