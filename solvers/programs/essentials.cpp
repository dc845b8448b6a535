// Guessing yields many facts that are true and of no use. Backwards from what the proof is for, each obligation keeps
// only those facts without which it fails, and they become obligations in turn.

#include "programs/essentials.hpp"

#include <algorithm>
#include <set>

#include "programs/invariants.hpp"

namespace hs::programs {
namespace {

constexpr int kConflictsWithoutAFact = 500;

}  // namespace

WordProof with_essential_facts(Terms& terms, const WordProof& proof, const Budget& budget) {
  WordSolver solver(terms, kConflictsWithoutAFact, budget);
  WordProof lean = proof;
  for (auto& [node, facts] : lean.invariant) facts.clear();
  std::set<std::pair<std::size_t, Term>> settled;
  for (bool grows = true; std::exchange(grows, false);) {
    for (const auto& [place, claim] : lean.obligations(terms)) {
      if (!settled.emplace(place, claim).second) continue;
      const FlowEdge& edge = proof.graph[place];
      TermList& needed = lean.invariant.at(edge.source);
      const auto suffice = [&, claim = claim](const TermList& facts) {
        return solver.refute(premises_of(terms, facts, edge), claim).is_impossible();
      };
      if (suffice(needed)) continue;
      const TermList& all = proof.invariant.at(edge.source);
      TermList kept = all;
      // The later facts are the less plain ones.
      for (auto fact = all.rbegin(); fact != all.rend(); ++fact) {
        TermList fewer = kept;
        std::erase(fewer, *fact);
        if (std::count(needed.begin(), needed.end(), *fact) == 0 && suffice(fewer)) kept = std::move(fewer);
      }
      needed = std::move(kept);
      grows = true;
    }
  }
  return lean;
}

}  // namespace hs::programs
