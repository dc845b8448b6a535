#include "check/word_proof.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/assertion.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "terms/term_text.hpp"
#include "terms/word_solver.hpp"

namespace hs {
namespace {

constexpr int kConflictsToCheck = 300'000;

/// Each stands alone, as solvers simplify far less between a push and a pop.
std::string question_of(terms::Terms& terms, const terms::TermList& conditions) {
  std::string text = "(set-logic QF_BV)\n";
  for (const terms::Term variable : terms.listed(terms.variables_of(conditions)))
    text += fmt::format("(declare-const {} {})\n", smt_lib_of(terms, variable), smt_lib_sort(terms, variable));
  for (const terms::Term condition : conditions) text += "(assert " + smt_lib_truth(terms, condition) + ")\n";
  return text + "(check-sat)\n(reset)\n";
}

}  // namespace

std::vector<WordProof::Obligation> WordProof::obligations(terms::Terms& terms) const {
  ensure(invariant.contains(0) && invariant.at(0).empty(), "an invariant on words leaves out a start");
  std::vector<Obligation> all;
  terms::EdgeSet left;
  for (std::size_t edge = 0; edge < graph.size(); ++edge) {
    if (!invariant.contains(graph[edge].source)) continue;
    const auto target = invariant.find(graph[edge].target);
    if (target == invariant.end()) {
      all.push_back({edge, terms::kNo});
      continue;
    }
    left.push_back(edge);
    terms::Substitution after(terms, graph[edge].update);
    for (const terms::Term fact : target->second) all.push_back({edge, after(fact)});
  }
  for (const auto& [rank, falling] : descents) {
    for (const terms::EdgeSet& component : accepting_cycles_in(graph, left)) {
      const auto falls = [&falling = falling](std::size_t edge) {
        return std::find(falling.begin(), falling.end(), edge) != falling.end();
      };
      if (std::none_of(component.begin(), component.end(), falls)) continue;
      for (const std::size_t edge : component) {
        const terms::Term later = terms::Substitution(terms, graph[edge].update)(rank);
        all.push_back({edge, falls(edge) ? terms.less(later, rank) : terms.at_most(later, rank)});
        if (falls(edge)) std::erase(left, edge);
      }
    }
  }
  ensure(accepting_cycles_in(graph, left).empty(), "a proof on words leaves an accepting cycle");
  std::erase_if(all, [](const Obligation& obligation) { return obligation.claim == terms::kYes; });
  std::stable_sort(all.begin(), all.end(), [](const Obligation& a, const Obligation& b) { return a.edge < b.edge; });
  return all;
}

bool WordProof::passes_check(terms::Terms& terms, const Budget& budget) const {
  using Status = terms::WordSolver::Outcome::Status;
  terms::WordSolver solver(terms, kConflictsToCheck, budget);
  std::optional<std::size_t> current;
  terms::Solved premises;
  for (const auto& [edge, claim] : obligations(terms)) {
    if (std::exchange(current, edge) != edge)
      premises = premises_of(terms, invariant.at(graph[edge].source), graph[edge]);
    const Status status = solver.refute(premises, claim).status;
    ensure(status != Status::Possible, "a proof on words failed its check");
    if (status == Status::Open) return false;
  }
  return true;
}

std::string smt_lib_of(terms::Terms& terms, const std::vector<WordProof>& proofs) {
  std::string script = "; The proof stands if every answer is unsat.\n";
  for (const WordProof& proof : proofs) {
    for (const auto& [place, claim] : proof.obligations(terms)) {
      const terms::FlowEdge& edge = proof.graph[place];
      terms::TermList conditions = proof.invariant.at(edge.source);
      append(conditions, edge.guard);
      const Budget budget;
      terms::WordSolver solver(terms, kConflictsToCheck, budget);
      solver.refute(eliminate(terms, conditions), claim);
      conditions.push_back(terms.invert(claim));
      script += fmt::format("; From cut point {} to {}: {}\n", edge.source, edge.target,
                            claim == terms::kNo ? "no run goes this way" : printable(text_of(terms, claim)));
      // Another solver needs the same cases, or it has to find them on the gates of a multiplier.
      for (const terms::Term equation : solver.splits()) {
        conditions.push_back(equation);
        script += question_of(terms, conditions);
        conditions.back() = terms.invert(equation);
      }
      script += question_of(terms, conditions);
    }
  }
  return script;
}

}  // namespace hs
