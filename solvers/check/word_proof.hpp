#pragma once

#include "base/budget.hpp"
#include "terms/flow_graph.hpp"

namespace hs {

/// That a flow graph has no accepting run, by inductive assertions and ranking functions (Floyd, 1967).
struct WordProof {
  /// On some edges of one accepting component the rank falls, and on none of it does it rise. So a run takes those
  /// only finitely often, and they are left out from then on.
  struct Descent {
    terms::Term rank;
    terms::EdgeSet falling;
  };
  /// The claim holds whenever the edge is taken from the invariant.
  struct Obligation {
    std::size_t edge;
    terms::Term claim;
  };

  /// All that the proof rests on, over the values before each edge. Throws InternalError if that would not be enough.
  [[nodiscard]] std::vector<Obligation> obligations(terms::Terms& terms) const;
  /// With a new solver. False if it leaves an obligation open; throws InternalError if one fails.
  [[nodiscard]] bool passes_check(terms::Terms& terms, const Budget& budget) const;

  /// It must have all edges from the nodes that have an invariant.
  terms::FlowGraph graph;
  /// A node without one is never reached. None mentions a variable that an edge takes as an input.
  std::map<std::uint32_t, terms::TermList> invariant;
  std::vector<Descent> descents;
};

/// A script with a question for each case of each obligation, all of which are unsatisfiable.
[[nodiscard]] std::string smt_lib_of(terms::Terms& terms, const std::vector<WordProof>& proofs);

}  // namespace hs
