// The prover for programs, from end to end: control-flow graphs, their product under an alignment, a witness for the
// inner traces, an invariant, ranking functions, and the check. Where that fails, it tries the next alignment.

#include "programs/product_program.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "programs/copying.hpp"
#include "programs/proof_text.hpp"
#include "programs/ranking.hpp"
#include "programs/witness.hpp"

namespace hs {
namespace programs {
namespace {

constexpr int kConflictsPerFact = 30'000;
constexpr std::size_t kMostTraces = 6;
constexpr std::size_t kMostGates = 150'000;
/// For all alignments of one query, and for each of them.
constexpr double kSecondsOnWords = 20;
constexpr double kSecondsOnBits = 1;
constexpr double kShareOfOneAlignment = 0.2;

class ProgramProver {
public:
  ProgramProver(const Query& query, const Budget& budget) : runs_(*terms_, query, budget) {}

  std::optional<Answer> run(double seconds, const Budget& budget) {
    std::optional<Answer> proof;
    const auto succeeds = [&](const Alignment& alignment) {
      budget.attempt(seconds * kShareOfOneAlignment, [&](const Budget& slice) { proof = prove(alignment, slice); });
      return proof.has_value();
    };
    if (succeeds(round_for_round())) return proof;
    const std::vector<Alignment> others = further_alignments(runs_, starts_);
    return std::any_of(others.begin(), others.end(), succeeds) ? proof : std::nullopt;
  }

private:
  std::optional<Answer> prove(const Alignment& alignment, const Budget& budget) {
    Product product = Product::of(runs_, alignment, budget);
    const std::vector<std::string> witness = choose_witness(runs_, product, budget);
    CutPoints cuts(runs_, product, budget);
    WordSolver solver(*terms_, kConflictsPerFact, budget);
    const std::optional<Assertions> invariant = find_invariant(runs_, cuts, solver, starts_, budget);
    if (getenv("D")) {  // DEBUG
      fprintf(stderr, "%.3f %s: places %zu paths %zu inv %d\n", work_clock(), alignment.description.c_str(),
              product.places.size(), cuts.graph.size(), invariant ? int(invariant->size()) : -1);
      for (auto& l : witness) fprintf(stderr, "  W %s\n", l.c_str());
      if (invariant && getenv("DD"))
        for (auto& l : text_of(runs_, product, WordProof{{}, *invariant, {}}).invariant)
          fprintf(stderr, "  %s\n", l.c_str());
    }  // END
    const auto descents = invariant ? find_descents(*terms_, cuts, *invariant, solver) : std::nullopt;
    if (!descents) return std::nullopt;
    const auto proof = std::make_shared<const WordProof>(WordProof{cuts.graph, *invariant, *descents});
    if (!proof->passes_check(*terms_, budget)) return std::nullopt;
    Answer answer = Answer::impossible();
    answer.alignment = alignment.description;
    answer.proof = text_of(runs_, product, *proof);
    answer.proof.witness = witness;
    answer.smt_lib = [terms = terms_, proof] { return proof->smt_lib(*terms); };
    return answer;
  }

  std::shared_ptr<Terms> terms_ = std::make_shared<Terms>();
  Runs runs_;
  std::vector<Start> starts_;
};

std::optional<Answer> prove_with_any_witness(const Query& query, double seconds, const Budget& budget) {
  if (std::optional<Answer> proof = ProgramProver(query, budget).run(seconds, budget); proof || query.blocks() == 1)
    return proof;
  for (const std::vector<std::size_t>& originals : possible_originals(query)) {
    std::optional<Answer> proof = ProgramProver(with_copied_witness(query, originals), budget).run(seconds, budget);
    for (std::size_t i = 0; proof && i < originals.size(); ++i)
      proof->proof.witness.push_back(query.names[query.outer_size() + i] + " is " + query.names[originals[i]]);
    if (proof) return proof;
  }
  return std::nullopt;
}

}  // namespace
}  // namespace programs

bool computes_on_words(const Query& query) {
  // Narrower words have so few values that the provers on bits get through them.
  constexpr std::size_t kNarrowestWord = 4;
  return std::any_of(query.models.begin(), query.models.end(), [](const auto& model) {
    const std::vector<WordOperation>& all = model->system.circuit.operations();
    return std::any_of(all.begin(), all.end(), [&](const WordOperation& operation) {
      const bool adds = operation.kind == WordOperation::Kind::Add && !model->design;
      return (adds || operation.kind == WordOperation::Kind::Multiply) && operation.result.size() >= kNarrowestWord;
    });
  });
}

bool suits_product_program(const Query& query) {
  const auto is_program = [&](const auto& model) {
    return model->system.memories.empty() && model->system.circuit.size() <= programs::kMostGates &&
           (!model->design || computes_on_words(query));
  };
  return query.blocks() <= 2 && query.size() <= programs::kMostTraces &&
         std::all_of(query.models.begin(), query.models.end(), is_program);
}

std::optional<Answer> by_product_program(const Query& query, const Strategy& /*strategy*/, const Budget& budget) {
  const double seconds = computes_on_words(query) ? programs::kSecondsOnWords : programs::kSecondsOnBits;
  std::optional<Answer> proof;
  budget.attempt(seconds,
                 [&](const Budget& slice) { proof = programs::prove_with_any_witness(query, seconds, slice); });
  return proof;
}

}  // namespace hs
