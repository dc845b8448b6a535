// Gives the nets of a netlist their symbols, as they are asked for.

#include <fmt/core.h>

#include <algorithm>

#include "base/budget.hpp"
#include "base/limits.hpp"
#include "readers/words/guards.hpp"
#include "readers/words/lowering.hpp"

namespace hs::words {
namespace {

/// What a report may add to a model.
constexpr std::size_t kReportedMemoryBits = 1 << 16;
constexpr std::size_t kReportedGates = 2'000'000;

Symbol symbol_of(std::string name, Symbol::Role role, const Signals& word, bool is_signed, const Place& place) {
  Symbol symbol{std::move(name), role, type_text(word.size(), is_signed),
                word.size() == 1 ? Value::boolean(word[0]) : Value::word(word, is_signed), word};
  symbol.place = place.line == 0 ? "" : place.text();
  return symbol;
}

class WordDesign : public Design {
public:
  explicit WordDesign(std::shared_ptr<const Wiring> wiring)
      : wiring_(std::move(wiring)),
        netlist_(wiring_->netlist),
        lowered_{Signals(netlist_.size, kUnset),
                 std::vector<Signals>(netlist_.registers.size()),
                 std::vector<std::vector<Signals>>(netlist_.memories.size()),
                 {},
                 kUnset} {}

  [[nodiscard]] const std::vector<Name>& names() const override { return wiring_->names; }

  [[nodiscard]] Model start() const {
    Model model;
    model.has_ports = true;
    model.own_assumptions = netlist_.assumptions.size() + netlist_.fairness.size();
    model.parameters = netlist_.constants;
    model.system.circuit.limit_size(limits::kModelGates);
    return extended(std::move(model), [&](Model& into, Lowering& lowering, const WordDesign& design) {
      System& system = into.system;
      for (const Name& name : names()) {
        if (name.role == Symbol::Role::Input) add_symbols(into, design.symbols_of(name, lowering));
      }
      for (const Wire& wire : netlist_.wires) {
        if (wire.kind == Wire::Kind::Parameter) add_parameter(into, wire);
      }
      const auto holds = [&](std::pair<Net, Net> condition) {
        const Signal enabled = lowering.signal(condition.first);
        return system.circuit.implies(enabled, lowering.signal(condition.second));
      };
      for (const auto& assumption : netlist_.assumptions) system.require_always(holds(assumption));
      for (const auto& condition : netlist_.fairness) system.fairness.push_back(holds(condition));
      for (const auto& [stored, value] : netlist_.starts_as)
        start_as(system, lowering.signals(stored), lowering.signals(value));
    });
  }

  [[nodiscard]] Model with(Model model, const std::set<std::string>& wanted) const override {
    return extended(std::move(model), [&](Model& into, Lowering& lowering, const WordDesign& design) {
      for (const Name& name : names()) {
        if (wanted.contains(name.name)) add_symbols(into, design.symbols_of(name, lowering));
      }
    });
  }

  [[nodiscard]] Model whole(Model model) const override {
    const auto design = std::make_shared<WordDesign>(*this);
    Lowering lowering(*wiring_, design->lowered_, model.system);
    Signals made_up;
    lowering.tolerate(made_up);
    std::vector<std::vector<Symbol>> found;
    for (const std::size_t most = model.system.circuit.size() + kReportedGates; const Name& name : names()) {
      const Memory* memory = memory_named(name);
      if (name.role == Symbol::Role::Definition || model.system.circuit.size() > most ||
          (memory != nullptr && memory->size * memory->width > kReportedMemoryBits)) {
        continue;
      }
      try {
        found.push_back(design->symbols_of(name, lowering));
      } catch (const InputError&) {
        continue;
      }
    }
    lowering.close();
    const std::vector<bool> unknown = model.system.dependants(made_up);
    for (std::vector<Symbol>& symbols : found) {
      const Signals bits = symbols[0].value.signals();
      if (std::none_of(bits.begin(), bits.end(), [&](Signal bit) { return unknown[bit.node()]; }))
        add_symbols(model, std::move(symbols));
    }
    // With values that are made up, it is good for nothing further.
    model.design = nullptr;
    design->note_clock(model);
    return model;
  }

private:
  /// Lets `add` lower more, and gives the registers that came with it their names too.
  template <class Add>
  Model extended(Model model, Add&& add) const {
    const auto design = std::make_shared<WordDesign>(*this);
    Lowering lowering(*wiring_, design->lowered_, model.system);
    try {
      add(model, lowering, *design);
      lowering.close();
      for (const Name& name : names()) {
        if (model.find(name.name) == nullptr && design->is_lowered_register(name))
          add_symbols(model, design->symbols_of(name, lowering));
      }
      lowering.close();
    } catch (const TooLarge&) {
      netlist_.refuse(fmt::format("the model is larger than the limit of {} gates", limits::kModelGates), {});
    }
    model.design = design;
    design->note_clock(model);
    return model;
  }

  void note_clock(Model& model) const {
    if (!model.verilog || !lowered_.clock) return;
    model.verilog->clock = wiring_->bit_name(lowered_.clock->net);
    model.verilog->falling_edge = lowered_.clock->inverted;
  }

  void start_as(System& system, const Signals& stored, const Signals& value) const {
    for (const Signal leaf : system.circuit.support(value)) {
      if (system.is_input(leaf)) netlist_.refuse("an initial value depends on an input", {});
    }
    for (std::size_t i = 0; i < stored.size(); ++i) system.require_initially(system.circuit.same(stored[i], value[i]));
  }

  void add_parameter(Model& model, const Wire& wire) const {
    Signals word;
    for (const Net net : wire.nets) {
      if (wiring_->source(net) > kOne) return;
      word.push_back(Signal::constant(wiring_->source(net) == kOne));
    }
    if (!word.empty()) model.parameters[wire.name] = Value::word(word, wire.is_signed);
  }

  [[nodiscard]] const Memory* memory_named(const Name& name) const {
    const std::size_t index = wiring_->by_name.at(name.name);
    return index < netlist_.wires.size() ? nullptr : &netlist_.memories[index - netlist_.wires.size()];
  }

  [[nodiscard]] bool is_lowered_register(const Name& name) const {
    if (const Memory* memory = memory_named(name)) return !lowered_.memories[memory - netlist_.memories.data()].empty();
    const Wire& wire = netlist_.wires[wiring_->by_name.at(name.name)];
    return wiring_->is_stored(wire, true) && std::all_of(wire.nets.begin(), wire.nets.end(), [&](Net net) {
             return !lowered_.registers[wiring_->drivers[net].index].empty();
           });
  }

  static void add_symbols(Model& model, std::vector<Symbol> symbols) {
    for (Symbol& symbol : symbols) model.add_symbol(std::move(symbol));
  }

  /// That of the name itself, then those of its words.
  std::vector<Symbol> symbols_of(const Name& name, Lowering& lowering) const {
    std::vector<Symbol> symbols;
    if (const Memory* memory = memory_named(name)) {
      symbols.push_back({name.name, Symbol::Role::Definition, {}, {}, {}});
      std::vector<Value> words;
      for (const Signals& word : lowering.words_of(memory - netlist_.memories.data())) {
        symbols.push_back(symbol_of(fmt::format("{}[{}]", name.name, memory->offset + std::ssize(words)),
                                    Symbol::Role::State, word, memory->is_signed, memory->place));
        symbols.back().is_register = true;
        words.push_back(symbols.back().value);
      }
      symbols[0].value = Value::array(std::move(words), memory->offset);
      return symbols;
    }

    const Wire& wire = netlist_.wires[wiring_->by_name.at(name.name)];
    const Signals word = lowering.signals(wire.nets);
    Symbol symbol = symbol_of(name.name, name.role, word, wire.is_signed, wire.place);
    symbol.is_register = wiring_->is_stored(wire, true);
    for (std::size_t i = 0; symbol.is_register && i < word.size(); ++i) {
      const Wiring::Driver& driver = wiring_->drivers[wire.nets[i]];
      if (!lowered_.registers[driver.index].empty()) symbol.storage[i] = lowered_.registers[driver.index][driver.bit];
      if (symbol.place.empty()) symbol.place = netlist_.registers[driver.index].place.text();
    }
    if (word.size() > 1) {
      symbol.value.low = symbol.value.high = wire.offset;
      (wire.counts_down ? symbol.value.low : symbol.value.high) += std::ssize(word) - 1;
    }
    symbols.push_back(std::move(symbol));
    return symbols;
  }

  std::shared_ptr<const Wiring> wiring_;
  const Netlist& netlist_;
  Lowered lowered_;
};

}  // namespace

Model model_of(Netlist netlist) {
  const auto wiring = std::make_shared<Wiring>(std::move(netlist));
  settle_guarded_selects(*wiring);
  return WordDesign(wiring).start();
}

}  // namespace hs::words
