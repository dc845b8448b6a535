// k-induction (Sheeran, Singh and Stålmarck, 2000). A fairness condition is never met if no path from an initial state
// meets it within k steps, and no path of distinct states from anywhere first meets it after k steps. States are only
// required to differ once a counterexample repeats one (Eén and Sörensson, 2003).

#include <map>

#include "provers/subject.hpp"
#include "sat/solver.hpp"

namespace hs {
namespace {

/// Induction that succeeds at all nearly always does so far sooner.
constexpr Position kMaxDepth = 64;
/// The proof has no invariant to check, so one that has is worth a short wait.
constexpr double kInvariantSeconds = 0.1;

/// The paths of a system, one position longer at a time.
class Paths {
public:
  explicit Paths(const System& system) : unrolling_(system, circuit_, {}), solver_(circuit_) {
    solver_.require(unrolling_.starts());
  }

  void extend() { solver_.require(unrolling_.steps(length_++)); }

  /// Whether a path meets the condition at its last position, and at none before.
  bool can_first_meet(Signal condition, const Budget& budget) {
    Signals assumptions;
    for (Position at = 0; at < length_; ++at) assumptions.push_back(unrolling_.at(at, condition) ^ (at + 1 < length_));
    return solver_.solve(assumptions, budget);
  }

  /// The same for a path of distinct states.
  bool can_first_meet_without_loop(Signal condition, const Budget& budget) {
    while (states_.size() < length_) {
      Signals& state = states_.emplace_back();
      for (const Latch& latch : unrolling_.system().latches)
        state.push_back(unrolling_.at(states_.size() - 1, latch.current));
    }
    while (can_first_meet(condition, budget)) {
      if (!forbid_repeated_state()) return true;
    }
    return false;
  }

private:
  /// False if the path that was found has none.
  bool forbid_repeated_state() {
    std::map<std::vector<bool>, const Signals*> seen;
    for (const Signals& state : states_) {
      std::vector<bool> values;
      for (const Signal bit : state) values.push_back(solver_.value(bit));
      const auto [earlier, is_new] = seen.emplace(std::move(values), &state);
      if (is_new) continue;
      Signals differences;
      for (std::size_t i = 0; i < state.size(); ++i)
        differences.push_back(circuit_.differ(state[i], (*earlier->second)[i]));
      solver_.require(circuit_.any(differences));
      return true;
    }
    return false;
  }

  Circuit circuit_;
  Unrolling unrolling_;
  SatSolver solver_;
  Position length_ = 0;
  std::vector<Signals> states_;
};

System from_any_state(System system) {
  for (Latch& latch : system.latches) latch.reset = Reset::Free;
  system.initial.clear();
  system.retimed.clear();
  return system;
}

}  // namespace

std::optional<Emptiness> by_k_induction(const Subject& subject, const Budget& budget) {
  const System unstarted = from_any_state(subject.system());
  Paths base(subject.system());
  Paths step(unstarted);
  Signals unmet = unstarted.fairness;
  for (Position depth = 0; depth <= kMaxDepth && !unmet.empty(); ++depth) {
    note_progress(Method::k_induction, "depth", depth);
    base.extend();
    step.extend();
    std::erase_if(unmet, [&](Signal condition) { return base.can_first_meet(condition, budget); });
    for (const Signal condition : unmet) {
      if (!step.can_first_meet_without_loop(condition, budget))
        return subject.proved_without_invariant(kInvariantSeconds, budget);
    }
  }
  return std::nullopt;
}

}  // namespace hs
