#pragma once

#include <memory>
#include <utility>

#include "base/budget.hpp"
#include "cnf.hpp"
#include "unrolling.hpp"

namespace hs {

class BudgetedCadical;

/// Incremental satisfiability of the signals of a growing circuit. The engines reach CaDiCaL only through this.
class SatSolver {
public:
  enum class Workload {
    FewHardQueries,
    Synthesis,        ///< Constants are refined many times, which goes best if the solver stays near its last values.
    ManyEasyQueries,  ///< Restarts often, and keeps no scores of variables.
  };

  explicit SatSolver(const Circuit& circuit, Workload workload = Workload::FewHardQueries);
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  /// Encodes a signal now, not when it is first needed.
  void load(Signal signal) { cnf_.literal(signal); }
  void require(Signal signal) { cnf_.require(signal); }
  void require_any(const Signals& signals) { cnf_.require_any(signals); }

  /// Under assumptions and, if not empty, one more clause for this call. Throws Interrupted.
  bool solve(const Signals& assumptions, const Budget& budget, const Signals& clause = {});
  /// Nothing if that many conflicts were not enough.
  std::optional<bool> solve_within(int conflicts, const Signals& assumptions, const Budget& budget,
                                   const Signals& clause = {});

  /// In the last model found. A leaf that no clause reads is false.
  bool value(Signal signal);
  [[nodiscard]] Valuation valuation() {
    return [this](Signal signal) { return value(signal); };
  }
  /// Straight after an unsatisfiable call: true iff the assumption took part.
  bool failed(Signal assumption);

  /// Makes the solver try this value first whenever it decides on the signal.
  void prefer(Signal signal);
  /// The constant that the clauses are known to force the signal to, or else the signal.
  Signal settled(Signal signal);

  [[nodiscard]] std::size_t clause_count() const { return cnf_.clause_count(); }
  [[nodiscard]] std::size_t calls() const { return calls_; }

private:
  const Circuit& circuit_;
  std::unique_ptr<BudgetedCadical> backend_;
  Cnf cnf_;
  /// By node: twice the number of the model that it was evaluated in, plus its value.
  std::vector<std::uint32_t> values_;
  std::uint32_t model_ = 0;
  Signals pending_;
  std::size_t calls_ = 0;
};

}  // namespace hs
