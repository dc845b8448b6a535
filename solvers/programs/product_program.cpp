// The prover for programs, from end to end: control-flow graphs, their product under an alignment, a witness for the
// inner traces, an invariant, ranking functions, and the check. Where that fails, it tries the next alignment.

#include "programs/product_program.hpp"

#include <algorithm>

#include "programs/copying.hpp"
#include "programs/essentials.hpp"
#include "programs/proof_text.hpp"
#include "programs/ranking.hpp"
#include "programs/termination.hpp"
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
/// From so many nodes on, it pays to spare a product its false prophecies.
constexpr std::size_t kLargeProduct = 1000;
constexpr double kSecondsPerLoop = 0.2;
constexpr double kSecondsForEssentials = 0.3;

class ProgramProver {
public:
  ProgramProver(const Query& query, const Budget& budget) : runs_(*terms_, query, budget) {}

  std::optional<Answer> run(double seconds, const Budget& budget) {
    const auto succeeds = [&](const Alignment& alignment) {
      bool is_proved = false;
      budget.attempt(seconds * kShareOfOneAlignment, [&](const Budget& slice) {
        Product product = Product::of(runs_, alignment, slice);
        if (product.places.size() > kLargeProduct && shows_that_loops_end(slice))
          product = Product::of(runs_, alignment, slice);
        answer_.alignment = alignment.description;
        answer_.proof.witness = choose_witness(runs_, product, slice);
        is_proved = prove(product, starts_, slice);
      });
      return is_proved;
    };
    if (!succeeds(round_for_round())) {
      const std::vector<Alignment> others = further_alignments(runs_, starts_);
      if (std::none_of(others.begin(), others.end(), succeeds)) return std::nullopt;
    }
    answer_.smt_lib = [terms = terms_, proofs = std::move(proofs_)] { return smt_lib_of(*terms, proofs); };
    return answer_;
  }

private:
  /// True if there are any that this had not been shown of.
  bool shows_that_loops_end(const Budget& budget) {
    const std::size_t before = proofs_.size();
    for (const SilentLoop& loop : silent_loops(runs_)) {
      std::vector<Start> unused;
      budget.attempt(kSecondsPerLoop, [&](const Budget& slice) {
        if (prove(staying_in(runs_, loop), unused, slice)) runs_.leave_out(loop.place, loop.gamma, loop.edges);
      });
    }
    return proofs_.size() > before;
  }

  /// That there is no accepting run.
  bool prove(const Product& product, std::vector<Start>& starts, const Budget& budget) {
    CutPoints cuts(runs_, product, budget);
    WordSolver solver(*terms_, kConflictsPerFact, budget);
    const std::optional<Assertions> invariant = find_invariant(runs_, cuts, solver, starts, budget);
    const auto descents = invariant ? find_descents(*terms_, cuts, *invariant, solver) : std::nullopt;
    if (!descents) return false;
    const WordProof whole{cuts.graph, *invariant, *descents};
    std::optional<WordProof> lean;
    budget.attempt(kSecondsForEssentials,
                   [&](const Budget& slice) { lean = with_essential_facts(*terms_, whole, slice); });
    if (lean && !lean->passes_check(*terms_, budget)) lean.reset();
    if (!lean && !whole.passes_check(*terms_, budget)) return false;
    describe(runs_, product, proofs_.emplace_back(lean.value_or(whole)), answer_.proof);
    return true;
  }

  std::shared_ptr<Terms> terms_ = std::make_shared<Terms>();
  Runs runs_;
  std::vector<Start> starts_;
  std::vector<WordProof> proofs_;
  Answer answer_ = Answer::impossible();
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

bool has_arithmetic(const Query& query) {
  return std::any_of(query.models.begin(), query.models.end(), [](const auto& model) {
    const std::vector<WordOperation>& all = model->system.circuit.operations();
    return std::any_of(all.begin(), all.end(), [&](const WordOperation& operation) {
      // Nearly every design has a counter.
      const bool adds = operation.kind == WordOperation::Kind::Add && !model->design;
      return (adds || operation.kind == WordOperation::Kind::Multiply) && operation.result.size() >= kNarrowestWord;
    });
  });
}

bool computes_on_words(const Query& query) {
  // Ranges are mostly chosen small enough to enumerate.
  constexpr std::size_t kNarrowestRange = 10;
  const auto is_word = [](const Symbol& symbol) {
    return symbol.storage.size() >= (symbol.value.kind == Value::Kind::Word ? kNarrowestWord : kNarrowestRange);
  };
  const auto has_word = [&](const auto& model) {
    return !model->design && std::any_of(model->symbols().begin(), model->symbols().end(), is_word);
  };
  return has_arithmetic(query) && std::any_of(query.models.begin(), query.models.end(), has_word);
}

bool suits_product_program(const Query& query) {
  const auto is_program = [&](const auto& model) {
    return model->system.memories.empty() && model->system.circuit.size() <= programs::kMostGates &&
           (!model->design || has_arithmetic(query));
  };
  return query.blocks() <= 2 && query.size() <= programs::kMostTraces &&
         std::all_of(query.models.begin(), query.models.end(), is_program);
}

std::optional<Answer> by_product_program(const Query& query, const Budget& budget) {
  const double seconds = has_arithmetic(query) ? programs::kSecondsOnWords : programs::kSecondsOnBits;
  std::optional<Answer> proof;
  budget.attempt(seconds,
                 [&](const Budget& slice) { proof = programs::prove_with_any_witness(query, seconds, slice); });
  return proof;
}

}  // namespace hs
