#pragma once

#include <bdd.h>

#include <functional>
#include <mutex>
#include <utility>
#include <vector>

#include "base/budget.hpp"
#include "base/scheduler.hpp"
#include "model/circuit.hpp"

namespace hs {

/// The use of BuDDy, which has one global manager, by one thread. Every `bdd` must end before its session does.
///
/// While it lives, BDD operations throw Interrupted when the budget is spent and TooLarge when the nodes run out.
/// After either, the session is only good for being destroyed.
class BddSession {
public:
  /// Waits, within the budget, for another thread's session to end.
  BddSession(std::size_t variables, const Budget& budget);
  BddSession(const BddSession&) = delete;
  BddSession& operator=(const BddSession&) = delete;
  ~BddSession();

  /// Keeps `count` neighbouring variables together when the order changes.
  static void group(int first, int count);
  /// Checks the budget, and improves the variable order if the diagrams have grown much. Call between operations.
  void tidy();
  /// The same, and `watched` having grown is reason enough.
  void tidy(const bdd& watched);

  std::function<void()> after_reordering;

private:
  void reorder();

  /// A place at the head of the queue for BuDDy.
  class Turn {
  public:
    explicit Turn(const Budget& budget);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();
  };

  std::optional<Turn> turn_;
  std::optional<Scheduler::Unbroken> unbroken_;
  Budget budget_;
  int reorder_at_;
  int watched_limit_;
};

/// Runs work that holds a session. Others must get at BuDDy too, so it starts afresh on growing slices of time until
/// it ends.
template <class Work>
auto in_sittings(const Budget& budget, Work&& work, double first_seconds = 0.03) {
  for (double seconds = first_seconds;; seconds *= 3) {
    try {
      return work(budget.slice(seconds));
    } catch (const Interrupted&) {
      budget.check();
    }
  }
}

[[nodiscard]] inline bool is_false(const bdd& f) { return f.id() == 0; }
[[nodiscard]] inline bool same(const bdd& f, const bdd& g) { return f.id() == g.id(); }
[[nodiscard]] std::vector<int> support_of(const bdd& f);
[[nodiscard]] bdd variable_set(std::vector<int> variables);
/// The diagram as multiplexers, over the signal that `variable` gives for each of its variables.
Signal to_circuit(const bdd& f, Circuit& circuit, const std::function<Signal(int)>& variable);
/// The assignments to `variables` that satisfy `f`, which must depend on no others.
[[nodiscard]] long double count_assignments(const bdd& f, const std::vector<int>& variables);

/// A conjunction of parts, from which variables are quantified as early as its clustering allows.
class Relation {
public:
  Relation() = default;
  /// `local` variables are quantified too, and occur in no argument.
  Relation(BddSession& session, std::vector<bdd> parts, const std::vector<int>& quantified,
           const std::vector<int>& local);

  /// There exist the quantified variables such that `f` and all parts hold, and so does `within`, which has none of
  /// them. Outside `within` the intermediate results are free to be whatever is smallest.
  [[nodiscard]] bdd apply(bdd f, const bdd& within = bddtrue) const;

private:
  BddSession* session_ = nullptr;
  std::vector<std::pair<bdd, bdd>> stages_;  ///< A cluster, and the variables that go with it.
};

}  // namespace hs
