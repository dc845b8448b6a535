// The bounded engine: candidates for the first block at growing bounds, each confirmed against the rest of the prefix.

#include "bounded/search.hpp"

#include <fmt/core.h>

#include "aligned/bug_search.hpp"
#include "automata/procedure.hpp"
#include "base/limits.hpp"
#include "base/scheduler.hpp"
#include "bounded/exact_shortcut.hpp"
#include "bounded/expansion.hpp"
#include "bounded/lasso_simulation.hpp"
#include "bounded/reaction.hpp"
#include "bounded/refinement.hpp"
#include "methods/portfolio.hpp"

namespace hs {
namespace {

constexpr int kUnconfirmedToTry = 16;
constexpr int kConstantRounds = 8;

constexpr double kStrideAfterSeconds = 0.005;
constexpr double kShorteningSeconds = 0.1;
constexpr double kDoublingSeconds = 0.3;
/// A quicker search is left alone, as its bound is the least.
constexpr double kHelpAfterSeconds = 0.2;

/// For traces that came from `Candidates`.
Answer found_at(std::vector<Trace> traces, Position bound) {
  Answer answer = Answer::found(std::move(traces), bound);
  if (!answer.traces[0].loop) answer.future = Future::KeepsInvariants;
  return answer;
}

Answer unconfirmed(std::vector<Trace> candidate, Position bound, const std::string& why) {
  Answer answer = Answer::open(fmt::format("a candidate at bound {} is unconfirmed: {}", bound, why));
  answer.traces = std::move(candidate);
  answer.bound = bound;
  return answer;
}

Answer without_alternation(Query& query, Position last, const SearchOptions& options, const Budget& budget,
                           Progress& progress) {
  Candidates candidates(query, query.goal, options.loops, budget, progress);
  std::optional<BugSearch> bug_search;
  double searched = 0;
  const WorkWatch watch;
  for (Position bound = 1; bound <= last; progress.cleared = bound++) {
    note_progress(Method::lasso_bmc, "bound", bound);
    for (const Candidates::Shape shape : {Candidates::Shape::Prefix, Candidates::Shape::Lasso}) {
      if (shape == Candidates::Shape::Lasso && candidates.prefixes_suffice()) continue;
      candidates.pose(bound, shape);
      if (std::optional<std::vector<Trace>> traces = candidates.next()) return found_at(std::move(*traces), bound);
    }
    if (candidates.is_exhausted()) return Answer::impossible();
    const double owed = watch.seconds() - 2 * searched;
    if (!options.has_helpers || !options.strategy.allows(Method::aligned_search) || bound == last ||
        owed < kHelpAfterSeconds)
      continue;
    if (!bug_search) bug_search.emplace(query, last);
    std::optional<Answer> found;
    budget.attempt(owed, [&](const Budget& slice) {
      found = options.strategy.run(Method::aligned_search, [&](const Strategy&) { return bug_search->run(slice); });
    });
    if (found) return *found;
    searched += owed;
  }
  return Answer::nothing_up_to(last);
}

Answer with_simulation(const Query& query, Position last, SearchOptions options, const Budget& budget,
                       Progress& progress) {
  options.simulates = false;
  const auto search = [=, &progress](const Budget& own) { return search_bounded(query, options, own, progress); };
  const auto simulate = [=](const Strategy&, const Budget& own) {
    Scheduler::give_head_start(kHelpAfterSeconds, own);
    return by_lasso_simulation(query, last, own);
  };
  const Strategy& strategy = options.strategy;
  try {
    return first_answer<Answer>({{strategy.share(query.blocks() == 1 ? Method::lasso_bmc : Method::cegar), search},
                                 strategy.contender<Answer>(Method::lasso_simulation, simulate)},
                                budget);
  } catch (const TooLarge& obstacle) {
    return Answer::open(obstacle.what());
  }
}

/// Deeper alternation in the general logic: a candidate can be shown, but never confirmed.
Answer by_expansion(const Query& query, Position last, const Budget& budget, Progress& progress) {
  for (Position bound = 1; bound <= last; ++bound) {
    Answer answer = solve_by_expansion(query, bound, budget, progress);
    if (*answer.over_lassos) {
      return unconfirmed(
          std::move(answer.traces), bound,
          "it was only tried against lassos of that size, as deeper alternation in the general logic is undecidable");
    }
  }
  return Answer::open(
      fmt::format("over lassos of up to {} states there is no candidate, but deeper alternation in the general logic "
                  "is undecidable",
                  last));
}

/// Counterexample-guided refinement of the candidates.
class Cegar {
public:
  Cegar(Query& query, Loops loops, Function functions, const Budget& budget, Progress& progress)
      : query_(query), loops_(loops), functions_(functions), budget_(budget), progress_(progress) {
    std::tie(assumed_, contested_) = query.split_goal();
    complete_ = is_inner_check_complete(query, contested_);
    if (query.blocks() > 2) {
      const Synchronous shape = *synchronise(query.formulas, query.goal, query.size());
      deeper_.emplace(query, shape, budget);
    }
  }

  Answer run(Position last) {
    Position cleared = 0;
    for (Position stride = 1; cleared < last;) {
      const Position bound = cleared + stride + stride * 3 / 4 >= last ? last : cleared + stride;
      if (std::optional<Answer> answer = try_bound(bound)) return shortened(std::move(*answer), cleared);
      cleared = bound;
      if (!doubtful_) progress_.cleared = bound;
      // Refinements end with their bound, and a bound covers all smaller ones, so costly bounds are taken in strides.
      stride = watch_.seconds() < kStrideAfterSeconds || deeper_ ? 1
               : watch_.seconds() < kDoublingSeconds             ? bound
                                                                 : bound / 3 + 1;
    }
    return doubtful_ ? *doubtful_ : Answer::nothing_up_to(last);
  }

private:
  /// Goes back over the bounds that a stride left out, for as long again as a quarter of the search has taken.
  Answer shortened(Answer answer, Position cleared) {
    if (answer.outcome != Answer::Outcome::Found) return answer;
    Budget(budget_).attempt(std::max(kShorteningSeconds, watch_.seconds() / 4), [&](const Budget& slice) {
      budget_ = slice;
      while (cleared + 1 < *answer.bound) {
        candidates_.reset();
        std::optional<Answer> shorter = try_bound(++cleared);
        if (shorter && shorter->outcome == Answer::Outcome::Found) answer = std::move(*shorter);
      }
    });
    return answer;
  }

  std::optional<Answer> try_bound(Position bound) {
    note_progress(functions_ == Function::Trusted ? Method::quick_cegar : Method::cegar, "bound", bound);
    // A solver that is mostly old refinements is slower than a new one.
    const bool renew = !candidates_ || candidates_->clause_count() > 2 * fresh_clauses_ + 5'000;
    if (renew) candidates_.emplace(query_, assumed_, loops_, budget_, progress_);
    candidates_->pose(bound, Candidates::Shape::Either);
    rounds_ = 0;
    if (renew) fresh_clauses_ = candidates_->clause_count();

    while (std::optional<std::vector<Trace>> traces = candidates_->propose()) {
      // Most candidates are refuted, and then it does not matter whether they go on.
      if (stands(query_.runs_of(*traces), bound) && candidates_->goes_on()) return found_at(std::move(*traces), bound);
      if (doubts_ >= kUnconfirmedToTry) return doubtful_;
    }
    return candidates_->is_exhausted() ? std::optional(Answer::impossible()) : std::nullopt;
  }

  /// True if the candidate is confirmed. Otherwise it is ruled out.
  bool stands(const std::vector<Run>& outer, Position bound) {
    if (deeper_) {
      if (outer[0].loop() && deeper_->confirms(outer)) return true;
      candidates_->block();
      return false;
    }
    if (!counter_witnesses_ || counter_witnesses_->is_stale()) counter_witnesses_.emplace(query_, contested_, budget_);
    std::optional<CounterWitness> counter_witness =
        outer[0].loop() ? counter_witnesses_->in_step(outer) : counter_witnesses_->surviving(outer, bound);
    if (!counter_witness && !outer[0].loop()) return true;
    if (!counter_witness && complete_) {
      progress_.stage = "inner check";
      std::optional<std::vector<Trace>> inner = check_inner(query_, contested_, outer, budget_);
      progress_.stage = "search";
      if (!inner) return true;
      counter_witness = CounterWitness{std::move(*inner), {}};
    }
    if (!counter_witness) {
      const Position depth = 2 * bound + 2;
      if (!counter_witnesses_->surviving(outer, depth)) return true;
      counter_witness = counter_witnesses_->out_of_step(outer, depth);
      if (!counter_witness) return doubt(outer, bound, depth);
      counter_witness->copies.clear();
    }
    // Constants are cheap for the solver, and often enough; functions start once a bound needs many of them.
    generalising_ = generalising_ || ++rounds_ > kConstantRounds;
    refine_with(*candidates_, query_, contested_, outer, *counter_witness,
                generalising_ ? functions_ : Function::Ignored);
    if (generalising_ && outer[0].loop() && candidates_->is_hopeful())
      hope_to_react(*candidates_, query_, contested_, outer, counter_witness->traces, budget_);
    return false;
  }

  bool doubt(const std::vector<Run>& outer, Position bound, Position depth) {
    if (doubts_++ == 0) {
      std::vector<Trace> traces;
      for (const Run& run : outer) traces.push_back(run.trace());
      doubtful_ = unconfirmed(traces, bound,
                              fmt::format("no inner lassos of {} states answer it, but with several inner traces in "
                                          "the general logic longer ones cannot be ruled out",
                                          depth));
    }
    candidates_->block();
    return false;
  }

  Query& query_;
  Loops loops_;
  Function functions_;
  Budget budget_;
  WorkWatch watch_;
  Progress& progress_;
  Formula assumed_;
  Formula contested_;
  bool complete_ = true;
  std::optional<Candidates> candidates_;
  std::size_t fresh_clauses_ = 0;
  std::optional<CounterWitnessSearch> counter_witnesses_;
  std::optional<AutomataProcedure> deeper_;
  std::optional<Answer> doubtful_;
  int doubts_ = 0;
  int rounds_ = 0;
  bool generalising_ = false;
};

/// A quicker search that may miss traces. What it does find is confirmed like any other.
std::optional<Answer> by_quick_cegar(Query query, Position last, Loops loops, const Strategy& /*strategy*/,
                                     const Budget& budget) {
  Scheduler::give_head_start(kHelpAfterSeconds, budget);
  Progress unseen;
  Answer answer = Cegar(query, loops, Function::Trusted, budget, unseen).run(last);
  return answer.outcome == Answer::Outcome::Found ? std::optional(std::move(answer)) : std::nullopt;
}

}  // namespace

Answer search_bounded(Query query, const SearchOptions& options, const Budget& budget, Progress& progress) {
  const Position limit = options.last.value_or(limits::kBound);
  const Strategy& strategy = options.strategy;
  progress.stage = "search";
  if (options.simulates && strategy.allows(Method::lasso_simulation))
    return with_simulation(query, limit, options, budget, progress);
  if (query.blocks() == 1)
    return answer_as(Method::lasso_bmc, strategy,
                     [&] { return without_alternation(query, limit, options, budget, progress); });
  const bool is_decidable = synchronise(query.formulas, query.goal, query.size()).has_value();
  if (query.blocks() > 2 && !is_decidable)
    return answer_as(Method::expansion, strategy, [&] { return by_expansion(query, limit, budget, progress); });
  if (!options.has_helpers || !options.last)
    return answer_as(Method::cegar, strategy,
                     [&] { return Cegar(query, options.loops, Function::Guarded, budget, progress).run(limit); });
  const auto cegar = [query, limit, loops = options.loops, &progress](const Strategy&, const Budget& own) {
    Query copy = query;
    return Cegar(copy, loops, Function::Guarded, own, progress).run(limit);
  };
  const Contender<Answer> helper =
      is_decidable ? Contender<Answer>{1, std::bind_front(exact_shortcut, query, limit, strategy)}
                   : strategy.contender<Answer>(Method::quick_cegar,
                                                std::bind_front(by_quick_cegar, query, limit, options.loops));
  return first_answer<Answer>({strategy.contender<Answer>(Method::cegar, cegar), helper}, budget);
}

}  // namespace hs
