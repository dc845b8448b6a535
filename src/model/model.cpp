#include "model/model.hpp"

#include <algorithm>
#include <utility>

#include "base/sorted.hpp"
#include "model/design.hpp"

namespace hs {

bool Model::add_symbol(Symbol symbol) {
  if (!by_name_.emplace(symbol.name, symbols_.size()).second) return false;
  symbols_.push_back(std::move(symbol));
  return true;
}

const Symbol* Model::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &symbols_[found->second];
}

std::vector<std::string> Model::names() const {
  std::vector<std::string> all(symbols_.size());
  std::transform(symbols_.begin(), symbols_.end(), all.begin(), [](const Symbol& symbol) { return symbol.name; });
  for (std::size_t i = 0; design && i < design->names().size(); ++i) {
    if (find(design->names()[i].name) == nullptr) all.push_back(design->names()[i].name);
  }
  return all;
}

std::vector<std::string> Model::variable_names() const {
  std::vector<std::string> variables;
  for (std::size_t i = 0; design && i < design->names().size(); ++i) {
    if (design->names()[i].role != Symbol::Role::Definition) variables.push_back(design->names()[i].name);
  }
  return variables;
}

Signal Model::add_proposal(Signal latch) {
  const Signal input = system.add_input();
  proposals.emplace(input.node(), latch);
  return input;
}

Signal Model::add_register(Signal next) {
  const Signal latch = auxiliary.emplace_back(system.add_latch(Reset::Zero));
  system.latch(latch).next = next;
  return latch;
}

Model Model::lowered() const {
  Model result = *this;
  System& lower = result.system = System();
  Translation image(system.circuit, lower.circuit, [](Signal) -> Signal { throw InternalError("unbound leaf"); });
  std::vector<bool> dropped(system.circuit.size());
  for (const Signal latch : memoryless) dropped[latch.node()] = true;
  for (std::uint32_t node = 1; node < system.circuit.size(); ++node) {
    const Signal s = Signal::of_node(node);
    if (system.circuit.is_gate(s)) {
      dropped[node] = dropped[system.circuit.left(s).node()] || dropped[system.circuit.right(s).node()];
    } else if (!dropped[node]) {
      image.bind(s, system.is_latch(s) ? lower.add_latch(system.latch(s).reset) : lower.add_input());
    }
  }
  // The inputs that used to choose the next value now choose the current one.
  for (const Signal latch : memoryless) image.bind(latch, image(system.latch(latch).next));
  const auto kept = [&](Signals signals) {
    std::erase_if(signals, [&](Signal s) { return dropped[s.node()]; });
    return image(signals);
  };

  for (const Latch& latch : system.latches) {
    if (!dropped[latch.current.node()]) lower.latch(image(latch.current)).next = image(latch.next);
  }
  lower.initial = kept(system.initial);
  lower.constraints = image(system.constraints);
  lower.fairness = image(system.fairness);
  result.in_reset = image(in_reset);
  result.invariants = image(invariants);
  result.domain = kept(domain);
  result.auxiliary = image(auxiliary);
  result.memoryless.clear();
  result.proposals.clear();
  for (const auto& [input, target] : proposals) {
    result.proposals.emplace(image(Signal::of_node(input)).node(), image(target));
  }
  for (Fault& fault : result.faults) fault.when = image(fault.when);
  for (Symbol& symbol : result.symbols_) {
    symbol.value = symbol.value.map(std::ref(image));
    symbol.storage = image(symbol.storage);
  }

  result.compassion.clear();
  for (const auto& [request, response] : compassion) {
    const Signal never_again = lower.add_latch(Reset::Free);
    const Signal next = lower.circuit.either(never_again, result.add_proposal(never_again));
    lower.latch(never_again).next = next;
    lower.require_always(lower.circuit.implies(never_again, !image(request)));
    lower.fairness.push_back(lower.circuit.either(never_again, image(response)));
    result.auxiliary.push_back(never_again);
  }
  image.carry_operations();
  return result;
}

Model Model::without_dead_ends() const {
  Model result = *this;
  System& total = result.system;
  Translation after(total.circuit, total.circuit,
                    [this](Signal leaf) { return system.is_latch(leaf) ? system.latch(leaf).next : leaf; });
  Signals needed = system.constraints;
  append(needed, after(invariants));
  const Signal allowed = total.circuit.all(needed);
  for (Latch& latch : total.latches) latch.next = total.circuit.choose(allowed, latch.next, latch.current);
  append(total.initial, invariants);
  total.constraints.clear();
  total.fairness.clear();
  result.compassion.clear();
  result.memoryless.clear();
  result.proposals.clear();
  return result;
}

void relax_constraints(Model& model) {
  System& system = model.system;
  Signal within = system.circuit.all(std::exchange(system.constraints, {}));
  if (within != kTrue) {
    const Signal so_far = model.auxiliary.emplace_back(system.add_latch(Reset::One));
    within = system.latch(so_far).next = system.circuit.both(so_far, within);
  }
  system.fairness.clear();
  model.proposals.clear();
  model.add_symbol({kWithinConstraints, Symbol::Role::Definition, {}, Value::boolean(within), {}});
}

}  // namespace hs
