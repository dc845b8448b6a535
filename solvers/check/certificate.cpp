#include "check/certificate.hpp"

#include "aiger_export.hpp"
#include "base/diagnostic.hpp"
#include "check/induction.hpp"

namespace hs {

Certificate::Certificate(System product, const Invariant& invariant, const Budget& budget)
    : system_(std::move(product)) {
  Circuit& circuit = system_.circuit;
  Signals met = std::exchange(system_.fairness, {});
  Signals seen(met.size(), kFalse);
  for (std::size_t i = 0; met.size() > 1 && i < met.size(); ++i) {
    seen[i] = system_.add_latch(Reset::Zero);
    met[i] = circuit.either(seen[i], met[i]);
  }
  bad_ = circuit.all(met);
  for (std::size_t i = 0; met.size() > 1 && i < met.size(); ++i)
    system_.latch(seen[i]).next = circuit.both(met[i], !bad_);

  Signals counted(invariant.rounds);
  for (Signal& latch : counted) {
    latch = system_.add_latch(Reset::Zero);
    system_.latch(latch).next = circuit.either(latch, bad_);
    bad_ = circuit.both(latch, bad_);
  }

  invariant_ = Translation(invariant.circuit, circuit, [&](Signal leaf) {
    const auto [kind, index] = invariant.meaning(leaf);
    if (kind == Invariant::Kind::Latch) return system_.latches.at(index).current;
    return (kind == Invariant::Kind::Seen ? seen : counted).at(index);
  })(invariant.holds);
  const Signal start = invariant.leaves_out_starts ? circuit.all(system_.start_conditions()) : invariant_;
  if (const std::optional<std::string> flaw = flaw_in_induction(system_, start, invariant_, bad_, budget))
    throw InternalError("a proof fails its check: " + *flaw);
  invariant_ = circuit.either(start, invariant_);
}

std::string Certificate::circuit_text(bool with_invariant) const {
  PlainCircuit plain(system_);
  const Signal bad = plain.image(bad_);
  // Both files must have the same latches, in the same order.
  const Signal inside = plain.image(invariant_);
  return plain.aiger(
      plain.circuit().both(plain.on_path(), with_invariant ? plain.circuit().either(bad, !inside) : bad));
}

std::string Certificate::model() const { return circuit_text(false); }
std::string Certificate::witness() const { return circuit_text(true); }

}  // namespace hs
