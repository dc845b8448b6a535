#include "sat/solver.hpp"

#include "sat/budgeted_cadical.hpp"

namespace hs {

SatSolver::SatSolver(const Circuit& circuit, Workload workload)
    : circuit_(circuit),
      backend_(std::make_unique<BudgetedCadical>()),
      cnf_(circuit, [this](std::span<const SatLiteral> clause) {
        for (const SatLiteral literal : clause) backend_->add(dimacs(literal));
        backend_->add(0);
      }) {
  BudgetedCadical& solver = *backend_;
  for (const char* option : {"rephase", "chrono", "eagersubsume", "target", "shrink"}) solver.set(option, 0);
  solver.set("phase", 0);
  if (workload == Workload::ManyEasyQueries) {
    for (const char* option : {"stabilize", "walk", "compact"}) solver.set(option, 0);
  }
  if (workload == Workload::Synthesis) solver.set("stabilizeonly", 1);
}

SatSolver::~SatSolver() = default;

bool SatSolver::solve(const Signals& assumptions, const Budget& budget, const Signals& clause) {
  return *solve_within(-1, assumptions, budget, clause);
}

std::optional<bool> SatSolver::solve_within(int conflicts, const Signals& assumptions, const Budget& budget,
                                            const Signals& clause) {
  budget.check();
  ++calls_;
  BudgetedCadical& solver = *backend_;
  for (const Signal signal : assumptions) cnf_.literal(signal);
  for (const Signal signal : clause) cnf_.literal(signal);
  if (solver.vars() < cnf_.variable_count()) solver.reserve(cnf_.variable_count());
  for (const Signal signal : assumptions) solver.assume(dimacs(cnf_.literal(signal)));
  for (const Signal signal : clause) solver.constrain(dimacs(cnf_.literal(signal)));
  if (!clause.empty()) solver.constrain(0);
  if (const std::optional<bool> satisfiable = solver.decide(conflicts, budget); satisfiable != true) return satisfiable;
  model_ += 2;
  values_.resize(circuit_.size());
  for (const Signal leaf : cnf_.leaves())
    values_[leaf.node()] = model_ + (solver.val(dimacs(cnf_.literal(leaf))) > 0 ? 1 : 0);
  return true;
}

bool SatSolver::failed(Signal assumption) { return backend_->failed(dimacs(cnf_.literal(assumption))); }

void SatSolver::prefer(Signal signal) {
  if (cnf_.has_literal(signal) && std::abs(dimacs(cnf_.literal(signal))) <= backend_->vars())
    backend_->phase(dimacs(cnf_.literal(signal)));
}

Signal SatSolver::settled(Signal signal) {
  const int fixed = cnf_.has_literal(signal) ? backend_->fixed(dimacs(cnf_.literal(signal))) : 0;
  return fixed == 0 ? signal : Signal::constant(fixed > 0);
}

bool SatSolver::value(Signal signal) {
  if (values_.size() < circuit_.size()) values_.resize(circuit_.size());
  const auto known = [this](Signal s) { return values_[s.node()] >= model_ || !circuit_.is_gate(s); };
  const auto truth = [this](Signal s) { return (values_[s.node()] == model_ + 1) != s.negated(); };
  if (!known(signal)) pending_.push_back(signal);
  while (!pending_.empty()) {
    const Signal top = pending_.back();
    const Signal left = circuit_.left(top);
    const Signal right = circuit_.right(top);
    const bool refuted = (known(left) && !truth(left)) || (known(right) && !truth(right));
    if (refuted || (known(left) && known(right))) {
      values_[top.node()] = model_ + (refuted ? 0 : 1);
      pending_.pop_back();
    } else {
      pending_.push_back(known(left) ? right : left);
    }
  }
  return truth(signal);
}

}  // namespace hs
