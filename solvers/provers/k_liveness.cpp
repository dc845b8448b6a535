// k-liveness (Claessen and Sörensson, 2012). Without a fair lasso, fairness can be met only so many times. So PDR is
// asked whether it can be met once, twice and so on, and each path that it finds is tried as the start of a lasso.

#include "provers/k_liveness.hpp"

#include "provers/bmc.hpp"
#include "provers/subject.hpp"

namespace hs {

KLiveness::KLiveness(const System& system, Signals twins)
    : original_(system), system_(system), pdr_(system_, std::move(twins)) {
  Circuit& circuit = system_.circuit;
  Signals met = system_.fairness;
  Signals seen;
  for (std::size_t i = 0; met.size() > 1 && i < met.size(); ++i) {
    seen.push_back(system_.add_latch(Reset::Zero));
    met[i] = circuit.either(seen[i], met[i]);
  }
  target_ = circuit.all(met);
  for (std::size_t i = 0; i < seen.size(); ++i) system_.latch(seen[i]).next = circuit.both(met[i], !target_);
  first_counted_ = system_.latches.size();
}

std::optional<Trace> KLiveness::run(const Budget& budget) {
  while (std::optional<Trace> path = pdr_.reach(target_, budget)) {
    const Signal met_before = system_.add_latch(Reset::Zero);
    system_.latch(met_before).next = system_.circuit.either(met_before, target_);
    target_ = system_.circuit.both(met_before, target_);
    path->start.resize(original_.latches.size());
    if (std::optional<Trace> lasso = close_path(original_, *path, clock_.seconds() / 50, budget)) return lasso;
  }
  return std::nullopt;
}

Invariant KLiveness::invariant() const {
  using Kind = Invariant::Kind;
  Invariant result;
  result.rounds = system_.latches.size() - first_counted_;
  const std::size_t first_seen = original_.latches.size();
  Signals clauses;
  for (Signals cube : pdr_.unreachable()) {
    for (Signal& literal : cube) {
      const std::size_t index = system_.index(literal);
      literal = (index < first_seen       ? result.variable(Kind::Latch, index)
                 : index < first_counted_ ? result.variable(Kind::Seen, index - first_seen)
                                          : result.variable(Kind::Counted, index - first_counted_)) ^
                literal.negated();
    }
    clauses.push_back(!result.circuit.all(cube));
  }
  result.holds = result.circuit.all(clauses);
  return result;
}

std::optional<Emptiness> by_pdr(const Subject& subject, const Budget& budget) {
  KLiveness liveness(subject.system(), subject.twins());
  std::optional<Trace> lasso = liveness.run(budget);
  return lasso ? Emptiness{std::move(lasso)} : subject.proved_by(liveness.invariant(), budget);
}

}  // namespace hs
