// Guess and check (Sharma, Gupta, Hariharan, Aiken, Liang and Nori, 2013). Real runs give the samples at each cut
// point. Where a guess is not inductive, the counterexample and random neighbours of it are samples too, until all are.

#include "programs/invariants.hpp"

#include <algorithm>
#include <random>

#include "base/sorted.hpp"
#include "programs/guesses.hpp"

namespace hs::programs {
namespace {

using SolverStatus = WordSolver::Outcome::Status;

constexpr std::size_t kFewestRuns = 60;
constexpr std::size_t kMostRuns = 250;
constexpr std::size_t kStepsPerRun = 50;
constexpr std::size_t kMostTries = 200'000;
constexpr int kDrawsPerStart = 6;
constexpr int kNeighbours = 40;
/// Small enough that loops end soon, and large enough to tell polynomials apart.
constexpr Number kSmallNumbers = 13;

class InvariantSearch {
public:
  InvariantSearch(Runs& runs, CutPoints& cuts, WordSolver& solver, const Budget& budget)
      : runs_(runs), terms_(runs.terms), cuts_(cuts), solver_(solver), budget_(budget) {}

  std::optional<Assertions> run(std::vector<Start>& starts) {
    for (std::size_t done = 0; done < kFewestRuns || (done < kMostRuns && !is_saturated()); ++done) simulate(starts);
    share_polynomials();
    // A new polynomial need not follow from the old facts, so the edges that lead to it are checked again too.
    for (pending_ = {0}; !pending_.empty() && !is_lost_;) {
      const std::uint32_t node = pending_.extract(pending_.begin()).value();
      for (const std::size_t edge : cuts_.leaving(node)) settle(edge);
    }
    if (is_lost_) return std::nullopt;
    Assertions found{{0, {}}};
    for (auto& [node, guesses] : guesses_) found[node] = guesses.facts();
    return found;
  }

private:
  Guesses& reach(std::uint32_t node) {
    const auto [entry, is_new] = guesses_.try_emplace(node, runs_, cuts_, node);
    const auto accepts_for_ever = [&](std::size_t place) {
      const FlowEdge& edge = cuts_.graph[place];
      return edge.target == node && edge.guard.empty() && edge.met == kAllMarks && !edge.is_progress;
    };
    if (is_new) entry->second.suggest(polynomials_);
    if (is_new)
      is_lost_ = is_lost_ || std::any_of(cuts_.leaving(node).begin(), cuts_.leaving(node).end(), accepts_for_ever);
    return entry->second;
  }

  [[nodiscard]] bool is_saturated() const {
    return is_lost_ ||
           std::all_of(guesses_.begin(), guesses_.end(), [](const auto& own) { return own.second.is_saturated(); });
  }

  /// A cut point that few runs reach has too few samples to find them.
  void share_polynomials() {
    for (auto& [node, guesses] : guesses_) {
      for (const Term fact : is_lost_ ? TermList() : guesses.facts()) {
        const TermList nodes = terms_.below({fact});
        if (std::any_of(nodes.begin(), nodes.end(), [&](Term term) { return terms_.is(term, Kind::Product); }))
          polynomials_.push_back(fact);
      }
    }
    sort_unique(polynomials_);
    for (auto& [node, guesses] : guesses_) {
      if (!guesses.is_saturated()) guesses.suggest(polynomials_);
    }
  }

  Number draw(std::size_t width) {
    const Number kind = random_() % 16;
    const Number small = random_() % kSmallNumbers;
    return (kind < 9 ? base_ + small : kind < 14 ? random_() : kind == 14 ? ~small : small) & all_ones(width);
  }

  std::optional<Values> take(std::size_t edge, Values& values, int draws) {
    const TermList& inputs = cuts_.inputs[edge];
    ++tries_;
    values.resize(terms_.variable_count());
    for (int left = inputs.empty() ? 1 : draws; left > 0; --left) {
      for (const Term input : inputs) values[terms_.index(input)] = draw(terms_.width(input));
      if (terms_.hold(cuts_.graph[edge].guard, values)) return after(terms_, cuts_.graph[edge].update, values);
    }
    return std::nullopt;
  }

  /// Each successor is a sample, and the run goes on from one of them.
  void walk(std::uint32_t node, Values values) {
    for (std::size_t step = 0; step < kStepsPerRun && !is_lost_; ++step) {
      std::vector<std::pair<std::uint32_t, Values>> successors;
      for (const std::size_t edge : cuts_.leaving(node)) {
        if (std::optional<Values> next = take(edge, values, 1))
          successors.emplace_back(cuts_.graph[edge].target, std::move(*next));
      }
      for (const auto& [target, sample] : successors) {
        // A long loop would fill the samples with one choice of the parameters.
        if (target != node || step < 3 || random_() % step < 2) reach(target).offer(sample);
      }
      if (successors.empty()) return;
      std::tie(node, values) = std::move(successors[random_() % successors.size()]);
    }
  }

  void simulate(std::vector<Start>& starts) {
    budget_.check();
    // Bounds that lie close together make short loops too.
    base_ = random_() % 5 == 0 ? random_() : 0;
    for (const std::size_t edge : cuts_.leaving(0)) {
      Values nothing;
      const std::optional<Values> first = tries_ < kMostTries ? take(edge, nothing, kDrawsPerStart) : std::nullopt;
      if (!first) continue;
      const std::uint32_t target = cuts_.graph[edge].target;
      if (starts.size() < kMostRuns) starts.push_back({cuts_.product.places[target].locations, *first});
      reach(target).offer(*first);
      walk(target, *first);
    }
  }

  /// A random walk among the solutions of the premises.
  void add_neighbours(const Solved& premises, const FlowEdge& edge, Values values) {
    const TermList words = terms_.listed(cuts_.words_at(edge.source) | read_by(terms_, edge));
    Guesses& target = reach(edge.target);
    std::vector<Values> found{after(terms_, edge.update, values)};
    for (int tries = 0; tries < kNeighbours; ++tries) {
      Values changed = values;
      changed.resize(terms_.variable_count());
      const Number shift = tries % 3 == 0 ? random_() >> random_() % 64 : 0;
      for (const Term word : words) {
        Number& value = changed[terms_.index(word)];
        if (shift != 0 ? random_() % 4 != 0 : random_() % 3 == 0)
          value = shift != 0 ? (value + shift) & all_ones(terms_.width(word)) : draw(terms_.width(word));
      }
      if (!terms_.hold(premises.rest, changed)) continue;
      premises.complete(terms_, changed);
      found.push_back(after(terms_, edge.update, values = std::move(changed)));
    }
    target.learn(found[0]);
    for (const Values& sample : found) target.offer(sample);
    for (std::size_t i = 1; i < found.size(); i += 4) target.learn(found[i]);
  }

  void settle(std::size_t edge) {
    const std::uint32_t source = cuts_.graph[edge].source;
    const std::uint32_t target = cuts_.graph[edge].target;
    if (guesses_.contains(target) && sources_[target].empty()) pending_.insert(target);
    bool has_changed = false;
    while (!is_lost_ && weaken_along(edge)) has_changed = true;
    if (has_changed) {
      pending_.insert(target);
      pending_.insert(sources_[target].begin(), sources_[target].end());
    }
    if (guesses_.contains(target)) sources_[target].insert(source);
  }

  /// False once the edge keeps the invariant.
  bool weaken_along(std::size_t place) {
    // The graph grows as nodes are reached.
    const FlowEdge edge = cuts_.graph[place];
    const Solved premises = premises_of(terms_, edge.source == 0 ? TermList() : guesses_.at(edge.source).facts(), edge);
    const auto target = guesses_.find(edge.target);
    Substitution afterwards(terms_, edge.update);
    for (const Term fact : target == guesses_.end() ? TermList{kNo} : target->second.facts()) {
      const WordSolver::Outcome outcome = solver_.refute(premises, afterwards(fact));
      if (outcome.is_impossible()) continue;
      if (outcome.status == SolverStatus::Open && fact != kNo) {
        target->second.forget(fact);
      } else {
        add_neighbours(premises, edge, outcome.values);
      }
      return true;
    }
    return false;
  }

  Runs& runs_;
  Terms& terms_;
  CutPoints& cuts_;
  WordSolver& solver_;
  const Budget& budget_;
  std::map<std::uint32_t, Guesses> guesses_;
  TermList polynomials_;
  std::set<std::uint32_t> pending_;
  std::map<std::uint32_t, std::set<std::uint32_t>> sources_;
  std::size_t tries_ = 0;  ///< Of edges, in the simulation.
  bool is_lost_ = false;
  Number base_ = 0;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc*)
};

}  // namespace

std::optional<Assertions> find_invariant(Runs& runs, CutPoints& cuts, WordSolver& solver, std::vector<Start>& starts,
                                         const Budget& budget) {
  return InvariantSearch(runs, cuts, solver, budget).run(starts);
}

}  // namespace hs::programs
