// Lexicographic ranking functions, one component at a time (Alias, Darte, Feautrier and Gonnord, 2010). The candidates
// come from the tests of the programs: the distance between two words that are compared, either of them, and the number
// of bits from the lowest in which they differ.

#include "programs/ranking.hpp"

#include <algorithm>

#include "base/sorted.hpp"

namespace hs::programs {
namespace {

TermList candidate_ranks(Terms& terms, const TermList& tests) {
  // A constant falls only on an edge that is never taken.
  TermList ranks{terms.constant(0, 1)};
  TermList unusual;
  for (const Term test : tests) {
    const TermList& sides = terms[test].operands;
    if (terms.is(test, Kind::Slice)) continue;
    const Term gap = terms.is(test, Kind::Less) ? terms.minus(sides[1], sides[0]) : sides[0];
    const Term opposite = terms.scaled(gap, -Number{1});
    append(ranks, {gap, opposite});
    if (terms.is(test, Kind::IsZero)) unusual.push_back(terms.either(gap, opposite));
    for (const Term word : terms.listed(terms[test].variables)) append(unusual, {word, terms.invert(word)});
  }
  for (const Term rank : unusual) {
    if (std::count(ranks.begin(), ranks.end(), rank) == 0) ranks.push_back(rank);
  }
  return ranks;
}

class RankingSearch {
public:
  RankingSearch(Terms& terms, const CutPoints& cuts, const Assertions& invariant, WordSolver& solver)
      : terms_(terms),
        graph_(cuts.graph),
        invariant_(invariant),
        solver_(solver),
        ranks_(candidate_ranks(terms, cuts.tests())) {}

  std::optional<std::vector<WordProof::Descent>> run() {
    EdgeSet left = all_edges(graph_);
    std::erase_if(left, [&](std::size_t edge) {
      return !invariant_.contains(graph_[edge].source) || !invariant_.contains(graph_[edge].target);
    });
    std::vector<WordProof::Descent> descents;
    for (std::vector<EdgeSet> open = accepting_cycles_in(graph_, left); !open.empty();) {
      EdgeSet component = std::move(open.back());
      open.pop_back();
      EdgeSet falling;
      const auto serves = [&](Term rank) { return !(falling = falling_in(component, rank)).empty(); };
      const auto rank = std::find_if(ranks_.begin(), ranks_.end(), serves);
      if (rank == ranks_.end()) return std::nullopt;
      descents.push_back({*rank, falling});
      std::erase_if(component, [&](std::size_t edge) { return std::count(falling.begin(), falling.end(), edge) > 0; });
      append(open, accepting_cycles_in(graph_, component));
    }
    return descents;
  }

private:
  bool implies(std::size_t edge, Term claim) {
    auto known = premises_.find(edge);
    if (known == premises_.end())
      known = premises_.emplace(edge, premises_of(terms_, invariant_.at(graph_[edge].source), graph_[edge])).first;
    return solver_.refute(known->second, claim).is_impossible();
  }

  /// None if it may rise somewhere.
  EdgeSet falling_in(const EdgeSet& component, Term rank) {
    EdgeSet falling;
    for (const std::size_t edge : component) {
      const Term later = Substitution(terms_, graph_[edge].update)(rank);
      if ((later != rank || terms_.constant_of(rank)) && implies(edge, terms_.less(later, rank))) {
        falling.push_back(edge);
      } else if (!implies(edge, terms_.at_most(later, rank))) {
        return {};
      }
    }
    return falling;
  }

  Terms& terms_;
  const FlowGraph& graph_;
  const Assertions& invariant_;
  WordSolver& solver_;
  TermList ranks_;
  std::map<std::size_t, Solved> premises_;
};

}  // namespace

std::optional<std::vector<WordProof::Descent>> find_descents(Terms& terms, const CutPoints& cuts,
                                                             const Assertions& invariant, WordSolver& solver) {
  return RankingSearch(terms, cuts, invariant, solver).run();
}

}  // namespace hs::programs
