#include "sat/solver.hpp"

#include <cadical.hpp>

#include "sat/cadical_work.hpp"

namespace hs {

struct SatSolver::Backend : CaDiCaL::Terminator {
  bool terminate() override {
    count_cadical_poll(variables);
    return budget.spent();
  }

  CaDiCaL::Solver solver;
  Budget budget;
  int variables = 0;
};

SatSolver::SatSolver(const Circuit& circuit, Workload workload)
    : circuit_(circuit),
      backend_(std::make_unique<Backend>()),
      cnf_(circuit, [this](std::span<const SatLiteral> clause) {
        for (const SatLiteral literal : clause) backend_->solver.add(dimacs(literal));
        backend_->solver.add(0);
      }) {
  CaDiCaL::Solver& solver = backend_->solver;
  solver.set("quiet", 1);
  // The questions are many and seldom need much search, so these cost more than they save.
  for (const char* option :
       {"profile", "lucky", "inprocessing", "rephase", "chrono", "eagersubsume", "target", "shrink"})
    solver.set(option, 0);
  solver.set("phase", 0);
  if (workload == Workload::ManyEasyQueries) {
    for (const char* option : {"stabilize", "walk", "compact"}) solver.set(option, 0);
  }
  if (workload == Workload::Synthesis) solver.set("stabilizeonly", 1);
  solver.connect_terminator(backend_.get());
}

SatSolver::~SatSolver() = default;

bool SatSolver::solve(const Signals& assumptions, const Budget& budget, const Signals& clause) {
  return *solve_within(-1, assumptions, budget, clause);
}

std::optional<bool> SatSolver::solve_within(int conflicts, const Signals& assumptions, const Budget& budget,
                                            const Signals& clause) {
  constexpr int kSatisfiable = 10;
  constexpr int kUnsatisfiable = 20;
  budget.check();
  ++calls_;
  CaDiCaL::Solver& solver = backend_->solver;
  for (const Signal signal : assumptions) cnf_.literal(signal);
  for (const Signal signal : clause) cnf_.literal(signal);
  if (solver.vars() < cnf_.variable_count()) solver.reserve(cnf_.variable_count());
  for (const Signal signal : assumptions) solver.assume(dimacs(cnf_.literal(signal)));
  for (const Signal signal : clause) solver.constrain(dimacs(cnf_.literal(signal)));
  if (!clause.empty()) solver.constrain(0);
  if (conflicts >= 0) solver.limit("conflicts", conflicts);
  backend_->budget = budget;
  count_cadical_call(backend_->variables = cnf_.variable_count());
  const int status = solver.solve();
  if (status == kUnsatisfiable) return false;
  if (status != kSatisfiable) {
    if (conflicts < 0 || budget.spent()) throw Interrupted();
    return std::nullopt;
  }
  model_ += 2;
  values_.resize(circuit_.size());
  for (const Signal leaf : cnf_.leaves())
    values_[leaf.node()] = model_ + (solver.val(dimacs(cnf_.literal(leaf))) > 0 ? 1 : 0);
  return true;
}

bool SatSolver::failed(Signal assumption) { return backend_->solver.failed(dimacs(cnf_.literal(assumption))); }

void SatSolver::prefer(Signal signal) {
  if (cnf_.has_literal(signal) && std::abs(dimacs(cnf_.literal(signal))) <= backend_->solver.vars())
    backend_->solver.phase(dimacs(cnf_.literal(signal)));
}

Signal SatSolver::settled(Signal signal) {
  const int fixed = cnf_.has_literal(signal) ? backend_->solver.fixed(dimacs(cnf_.literal(signal))) : 0;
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
