#include "aligned/alignment.hpp"

#include <fmt/core.h>

#include <array>
#include <set>

#include "aligned/bug_search.hpp"
#include "aligned/by_transfers.hpp"
#include "aligned/confirmation.hpp"
#include "aligned/latched_inputs.hpp"
#include "aligned/lock_step.hpp"
#include "aligned/paces.hpp"
#include "aligned/recurring_moves.hpp"
#include "aligned/scheduled_skolem.hpp"
#include "aligned/witness_goal.hpp"
#include "alternation/skolem_function.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "methods/portfolio.hpp"
#include "provers/case_split/case_split.hpp"
#include "provers/houdini.hpp"
#include "sat/solver.hpp"

namespace hs {
namespace {

using Alone = ByTransfers::Alone;

/// A narrow lead keeps the product small, and a wide one lets deep buffers through.
constexpr std::array<std::size_t, 2> kLeadBits{4, 8};
/// The kinds of slice together may have so many times the latches of the whole product.
constexpr std::size_t kMostOverlap = 2;
constexpr std::size_t kMostKindsOfSlice = 8;
constexpr const char* kByTransfers =
    "the segments of each premise start together, and the run that leads in the conclusion waits for the other";

/// Each method gets its own copy.
struct Attempt {
  Query query;
  AlignedGoal goal;
};

std::string in_words(const AlignedGoal& goal, const std::string& rule) {
  return (goal.has_preludes() ? "each run first goes through its prelude alone, and then " : "") + rule;
}

bool is_guarded(const ByTransfers& product, const Budget& budget) {
  return !SatSolver(product.ordered().system.circuit).solve({product.unguarded}, budget);
}

Answer aligned_proof(std::shared_ptr<const Certificate> certificate, std::string alignment) {
  Answer answer = Answer::impossible(std::move(certificate));
  answer.alignment = std::move(alignment);
  return answer;
}

std::optional<Answer> settle(const Attempt& a, const AlignedProduct& product, const std::string& rule,
                             const Budget& budget) {
  const Emptiness found = search_bits(product, budget);
  return found.lasso ? confirmed(a.query, a.goal, product.project(*found.lasso), budget)
                     : aligned_proof(found.certificate, in_words(a.goal, rule));
}

std::optional<Answer> transfers_by_bits(Attempt& a, const AlignedGoal& goal, const Budget& budget) {
  for (const std::size_t bits : kLeadBits) {
    const ByTransfers product(a.query, goal, bits, Alone::Silent);
    if (!is_guarded(product, budget)) break;
    if (std::optional<Answer> answer = settle(a, product, kByTransfers, budget)) return answer;
  }
  return std::nullopt;
}

/// An attempt on the latches alone fails quickly, so each scheduler gets that before they share the time.
std::optional<Answer> transfers_by_cases(Attempt& a, const AlignedGoal& goal, const Budget& budget) {
  std::vector<Method<Answer>> methods;
  for (const auto& [alone, share] : {std::pair(Alone::Silent, 4.0), {Alone::Needed, 2}, {Alone::Idle, 1}}) {
    // To list a lead costs only the values that it takes.
    const auto product = std::make_shared<ByTransfers>(a.query, goal, kLeadBits.back(), alone);
    if (!is_guarded(*product, budget)) return std::nullopt;
    product->clear_stopped_traces();
    const auto prove = [product](bool computes, const Budget& own) {
      const auto proof = prove_by_case_split(product->ordered().system, product->control(), computes, own);
      return proof ? std::optional(aligned_proof(proof, kByTransfers)) : std::nullopt;
    };
    if (std::optional<Answer> answer = prove(false, budget)) return answer;
    methods.push_back({share, [prove](const Budget& own) { return prove(true, own); }});
  }
  return first_answer(methods, budget);
}

/// Proves each of the goals, or gives what stopped that.
template <class Prove>
std::optional<Answer> each_of(const std::vector<AlignedGoal>& goals, const Prove& prove) {
  std::vector<std::shared_ptr<const Certificate>> certificates;
  std::vector<std::string> rules;
  for (const AlignedGoal& goal : goals) {
    std::optional<Answer> answer = prove(goal);
    if (!answer || answer->outcome == Answer::Outcome::Found) return answer;
    certificates.push_back(answer->certificate);
    if (std::find(rules.begin(), rules.end(), answer->alignment) == rules.end()) rules.push_back(answer->alignment);
  }
  return aligned_proof(Certificate::joint(certificates), join(rules, "; for another conclusion, "));
}

/// Equal for two systems only if they are the same, gate for gate.
std::vector<std::uint32_t> fingerprint(const System& system) {
  std::vector<std::uint32_t> codes;
  const auto add = [&](const Signals& signals) {
    codes.push_back(static_cast<std::uint32_t>(signals.size()));
    for (const Signal s : signals) codes.push_back(s.code());
  };
  for (const Signals* signals : {&system.initial, &system.constraints, &system.fairness}) add(*signals);
  for (std::uint32_t node = 1; node < system.circuit.size(); ++node) {
    const Signal s = Signal::of_node(node);
    if (system.circuit.is_gate(s)) {
      add({system.circuit.left(s), system.circuit.right(s)});
    } else {
      add(system.is_input(s) ? Signals() : Signals{system.latch(s).next});
      if (system.is_latch(s)) codes.push_back(static_cast<std::uint32_t>(system.latch(s).reset));
    }
  }
  return codes;
}

std::optional<Answer> by_lock_step(Attempt a, const Budget& budget) {
  return settle(a, LockStep(a.query, a.goal), "the runs move in lock step", budget);
}

/// Where words are only moved about, every bit has the same small product, and one proof serves them all.
template <auto prove>
std::optional<Answer> by_slices(Attempt a, const Budget& budget) {
  std::set<std::vector<std::uint32_t>> seen;
  std::vector<AlignedGoal> kinds;
  const std::size_t whole =
      ByTransfers(a.query, a.goal, kLeadBits.front(), Alone::Silent).ordered().system.latches.size();
  std::size_t in_kinds = 0;
  for (const AlignedGoal& slice : slices_of(a.query, a.goal)) {
    budget.check();
    const ByTransfers product(a.query, slice, kLeadBits.front(), Alone::Silent);
    if (!is_guarded(product, budget)) return std::nullopt;
    if (!seen.insert(fingerprint(product.ordered().system)).second) continue;
    kinds.push_back(slice);
    in_kinds += product.ordered().system.latches.size();
    // Then the bits of the words depend on each other.
    if (in_kinds > kMostOverlap * whole || kinds.size() > kMostKindsOfSlice) return prove(a, a.goal, budget);
  }
  return each_of(kinds, [&](const AlignedGoal& slice) { return prove(a, slice, budget); });
}

/// Two copies of a design that only stalls go through the same states, however much they compute.
std::optional<Answer> by_same_states(Attempt a, const Budget& budget) {
  for (const Alone alone : {Alone::Idle, Alone::Silent}) {
    const ByTransfers product(a.query, a.goal, kLeadBits.front(), alone);
    if (!is_guarded(product, budget)) return std::nullopt;
    const System& system = product.ordered().system;
    const Signals kept = houdini(system, product.sameness, budget);
    if (kept.empty()) continue;
    Invariant invariant;
    invariant.holds = invariant.circuit.all(Translation(system.circuit, invariant.circuit, [&](Signal latch) {
      return invariant.variable(Invariant::Kind::Latch, system.index(latch));
    })(kept));
    return aligned_proof(std::make_shared<Certificate>(system, invariant, budget),
                         "a run that stalls moves alone, so that both go through the same states");
  }
  return std::nullopt;
}

std::optional<Answer> by_rendezvous(Attempt a, const Budget& budget) {
  a.query = with_latched_inputs(std::move(a.query));
  std::vector<Step> steps{a.goal.failure.step};
  for (const AlignedGoal::Paired& premise : a.goal.premises) steps.push_back(premise.step);
  const auto recurring = std::make_shared<const RecurringMoves>(a.query, steps, a.goal.given, budget);
  std::vector<Rendezvous::Pace> paces = likely_paces(a.query, a.goal, budget);
  paces.push_back({1, 1});

  std::vector<Method<Answer>> methods;
  for (const Rendezvous::Pace pace : paces) {
    const auto product = std::make_shared<const Rendezvous>(a.query, a.goal, recurring->moves, pace);
    std::string rule = "the runs wait for each other where segments start";
    if (pace[0] != pace[1])
      rule += fmt::format(", and until then they take steps in the ratio {}:{}", pace[0], pace[1]);
    methods.push_back(
        {methods.empty() ? 6.0 : 1.0, [product, recurring, words = in_words(a.goal, rule)](const Budget& own) {
           const std::optional<Answer> proof = prove_empty(product, own);
           return proof ? std::optional(recurring->backing(*proof, words)) : std::nullopt;
         }});
  }
  return first_answer(methods, budget);
}

/// It serves where inputs must agree at every step, so that no outer run can go ahead to its next segment.
std::optional<Answer> by_witness_in_step(Query query, const Budget& budget) {
  const std::optional<Query> in_step = with_demands_in_step(std::move(query));
  if (!in_step) return std::nullopt;
  const std::optional<Answer> proof = prove_by_skolem_function(*in_step, Emphasis::Certificate, budget);
  if (!proof) return std::nullopt;
  return aligned_proof(proof->certificate, "the runs move in lock step, and the inner ones copy their choices");
}

struct Way {
  std::optional<Answer> (*run)(Attempt, const Budget&);
  double share;
};

constexpr std::array kWays{Way{by_same_states, 3},                 //
                           Way{by_slices<transfers_by_cases>, 4},  //
                           Way{by_slices<transfers_by_bits>, 1},   //
                           Way{by_rendezvous, 1.5},                //
                           Way{by_lock_step, 0.5}};
/// Against 1 for all the proofs.
constexpr double kBugSearchShare = 0.3;

std::optional<Answer> by_any_way(Attempt a, const Budget& budget) {
  const auto attempt = std::make_shared<const Attempt>(std::move(a));
  std::vector<Method<Answer>> methods;
  for (const Way& way : kWays)
    methods.push_back({way.share, [attempt, way](const Budget& own) { return way.run(*attempt, own); }});
  return first_answer(methods, budget);
}

}  // namespace

bool needs_alignment(const Query& query) {
  const Signals atoms = query.formulas.atoms_under({query.goal});
  const bool stutters = std::any_of(atoms.begin(), atoms.end(), [&](Formula f) {
    const Step& step = query.formulas.atom(f).step;
    return step.size() > 1 && step != lockstep(moved_by(step));
  });
  for (std::size_t place = 0; stutters && place < query.size(); ++place) {
    const Model& model = *query.models[place];
    const Signals read = model.system.influence(query.formulas.probed(query.goal, trace_var(place)));
    for (const Symbol& symbol : model.symbols()) {
      if (symbol.storage.size() > kNarrowBits &&
          std::binary_search(read.begin(), read.end(), symbol.storage.back().plain()))
        return true;
    }
  }
  return false;
}

std::optional<Answer> answer_by_alignment(Query query, const Budget& budget) {
  try {
    if (query.blocks() > 1) {
      return first_answer<Answer>(
          {{1, std::bind_front(by_witness_in_step, query)}, {1, std::bind_front(prove_by_scheduled_skolem, query)}},
          budget);
    }
    const std::vector<AlignedGoal> goals = aligned_goals(query);
    if (goals.empty()) return std::nullopt;
    const auto shared = std::make_shared<const Query>(std::move(query));
    const auto prove = [=](const Budget& own) {
      return each_of(goals, [&](const AlignedGoal& goal) { return by_any_way({*shared, goal}, own); });
    };
    const auto bug_search = [shared](const Budget& own) {
      std::optional<Answer> found = BugSearch(*shared, limits::kBound).run(own);
      if (found) found->bound.reset();
      return found;
    };
    return first_answer<Answer>({{kBugSearchShare, bug_search}, {1, prove}}, budget);
  } catch (const TooLarge&) {
    return std::nullopt;
  }
}

}  // namespace hs
