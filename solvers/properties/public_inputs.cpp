#include "properties/public_inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/sorted.hpp"
#include "properties/drivers.hpp"

namespace hs {
namespace {

bool among(const Signals& sorted, Signal signal) {
  return std::binary_search(sorted.begin(), sorted.end(), signal.plain());
}

/// The leaves that decide the value: now if any is an input, and otherwise in the step before.
Signals choices_of(const System& system, const Value& value) {
  Signals leaves = system.circuit.support(value.signals());
  if (std::any_of(leaves.begin(), leaves.end(), [&](Signal leaf) { return system.is_input(leaf); })) return leaves;
  for (Signal& leaf : leaves) leaf = system.latch(leaf).next;
  return system.circuit.support(leaves);
}

/// The port, without its hidden bits.
void add_port(const Symbol& port, const System& system, const Signals& hidden, Items& items) {
  const Item whole = item_of(port);
  const Signals leaves = system.circuit.support(port.value.signals());
  if (std::none_of(leaves.begin(), leaves.end(), [&](Signal leaf) { return among(hidden, leaf); })) {
    items.push_back(whole);
    return;
  }
  const Signals& bits = port.value.bits;
  for (std::size_t first = 0, end = 0; port.value.kind == Value::Kind::Word && first < bits.size(); first = end + 1) {
    for (end = first; end < bits.size() && !among(hidden, bits[end]);) ++end;
    if (end == first) continue;
    for (const std::string& select : port.value.shape()->selects(first, end)) {
      items.push_back(whole);
      items.back().name += select;
      items.back().operand += select;
    }
  }
}

}  // namespace

Items public_inputs(const Model& model, const Items& secrets, const Items& outputs, const Budget& budget) {
  const System& system = model.system;
  Signals hidden;
  Signals taken;  // Choices that belong to a port or to a secret.
  for (const Item& secret : secrets) {
    const Signals bits = secret.value.signals();
    const auto is_variable = [&](const Symbol& symbol) {
      return symbol.name == secret.name && symbol.role != Symbol::Role::Definition;
    };
    const bool is_stored =
        std::all_of(bits.begin(), bits.end(), [&](Signal bit) { return !system.circuit.is_gate(bit); });
    if (!is_stored && std::none_of(model.symbols().begin(), model.symbols().end(), is_variable))
      throw InputError(
          fmt::format(
              "--high-in: '{}' is computed from other signals; name the inputs or registers that hold the secret",
              secret.name),
          model.path);
    // A register that an asynchronous reset overrides reads that port, which stays public.
    if (is_stored || !model.has_ports) append(hidden, system.circuit.support(bits));
    append(taken, choices_of(system, secret.value));
  }
  sort_unique(hidden);

  Items items;
  for (const Symbol& symbol : model.symbols()) {
    if (symbol.role != Symbol::Role::Input) continue;
    add_port(symbol, system, hidden, items);
    append(taken, system.circuit.support(symbol.value.signals()));
  }
  sort_unique(taken);
  std::optional<Drivers> drivers;
  if (!model.has_ports) drivers.emplace(model, budget);
  for (const Symbol& symbol : model.symbols()) {
    if (!drivers || symbol.role != Symbol::Role::State || symbol.name == kStateNumber) continue;
    const Signals choices = choices_of(system, symbol.value);
    const bool is_own = !choices.empty() && std::all_of(choices.begin(), choices.end(), [&](Signal leaf) {
      return system.is_input(leaf) && !among(taken, leaf);
    });
    const bool is_output =
        std::any_of(outputs.begin(), outputs.end(), [&](const Item& output) { return output.name == symbol.name; });
    if (is_own && !is_output && drivers->is_free(symbol.value)) items.push_back(item_of(symbol));
  }
  for (Item& item : items) item.read(Timing::Always, kNotSecret);
  return items;
}

}  // namespace hs
