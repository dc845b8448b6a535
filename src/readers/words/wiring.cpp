#include "readers/words/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/limits.hpp"

namespace hs::words {

using Kind = Wiring::Driver::Kind;

Nets Netlist::fresh(std::size_t width) {
  if (size + width > limits::kModelGates)
    throw InputError(fmt::format("the design has more bits of wire than the limit of {}", limits::kModelGates), path);
  Nets nets(width);
  std::iota(nets.begin(), nets.end(), size);
  size += static_cast<Net>(width);
  return nets;
}

std::string type_text(std::size_t width, bool is_signed) {
  return width == 1 ? "boolean" : fmt::format("{} word[{}]", is_signed ? "signed" : "unsigned", width);
}

Wiring::Wiring(Netlist design) : netlist(std::move(design)), drivers(netlist.size), initial(netlist.size, kUndefined) {
  for (const Wire& wire : netlist.wires) {
    if (wire.kind == Wire::Kind::Input) drive(wire.nets, Kind::Input, 0, wire.place);
  }
  for (std::size_t i = 0; i < netlist.registers.size(); ++i)
    drive(netlist.registers[i].q, Kind::Register, i, netlist.registers[i].place);
  for (std::size_t i = 0; i < netlist.cells.size(); ++i)
    drive(netlist.cells[i].y, Kind::Cell, i, netlist.cells[i].place);
  if (!second_drivers_.empty()) refuse_drivers_on_ports();

  for (const Wire& wire : netlist.wires) {
    for (std::size_t i = 0; i < std::min(wire.initial.size(), wire.nets.size()); ++i) {
      if (wire.initial[i] != kUndefined) initial[source(wire.nets[i])] = wire.initial[i];
    }
    if (wire.kind == Wire::Kind::Hidden || wire.kind == Wire::Kind::Parameter || wire.nets.empty() ||
        !by_name.emplace(wire.name, &wire - netlist.wires.data()).second) {
      continue;
    }
    const Symbol::Role role = wire.kind == Wire::Kind::Input    ? Symbol::Role::Input
                              : wire.kind == Wire::Kind::Output ? Symbol::Role::Output
                              : is_stored(wire, false)          ? Symbol::Role::State
                                                                : Symbol::Role::Definition;
    names.push_back({wire.name, role, type_text(wire.nets.size(), wire.is_signed)});
  }
  for (const Memory& memory : netlist.memories) {
    by_name.emplace(memory.name, netlist.wires.size() + (&memory - netlist.memories.data()));
    names.push_back(
        {memory.name, Symbol::Role::State,
         fmt::format("array {}..{} of {}", memory.offset, memory.offset + static_cast<std::int64_t>(memory.size) - 1,
                     type_text(memory.width, memory.is_signed))});
  }
}

void Wiring::drive(const Nets& nets, Kind kind, std::size_t index, const Place& place) {
  for (std::uint32_t bit = 0; bit < nets.size(); ++bit) {
    if (nets[bit] <= kUndefined) continue;
    const bool is_first = drivers[nets[bit]].kind == Kind::None;
    if (!is_first) second_drivers_.emplace(nets[bit], place);
    drivers[nets[bit]] = {is_first ? kind : Kind::Several, static_cast<std::uint32_t>(index), bit};
  }
}

void Wiring::refuse_drivers(Net net) const {
  const Wire* wire = wire_of(net);
  netlist.refuse(fmt::format("'{}' has more than one driver", name_of(net)),
                 wire != nullptr && wire->place.line != 0 ? wire->place : second_drivers_.at(net));
}

// A port has become a copy of a named wire, but in Verilog the two are one net, and a clash shows on both sides.
void Wiring::refuse_drivers_on_ports() const {
  std::vector<bool> is_named(netlist.size);
  for (const Wire& wire : netlist.wires) {
    for (const Net net : wire.nets) is_named[net] = is_named[net] || wire.kind != Wire::Kind::Hidden;
  }
  for (const Cell& cell : netlist.cells) {
    for (std::size_t i = 0; cell.operation == Operation::Copy && i < std::min(cell.y.size(), cell.a.size()); ++i) {
      if (drivers[cell.y[i]].kind == Kind::Several && cell.a[i] > kUndefined && is_named[cell.a[i]])
        refuse_drivers(cell.y[i]);
    }
  }
}

Net Wiring::source(Net net) const {
  // A ring of copies has no start.
  for (std::size_t steps = 0; steps < limits::kNesting && drivers[net].kind == Kind::Cell; ++steps) {
    const Cell& cell = netlist.cells[drivers[net].index];
    if (cell.operation != Operation::Copy || drivers[net].bit >= cell.a.size()) break;
    net = cell.a[drivers[net].bit];
  }
  return net;
}

Sense Wiring::clock_port(Sense clock, const std::string& clocked, const Place& place) const {
  const Net written = clock.net;
  for (std::size_t steps = 0; steps < limits::kNesting; ++steps) {
    clock.net = source(clock.net);
    const Driver& driver = drivers[clock.net];
    if (driver.kind == Kind::Input) return clock;
    if (driver.kind == Kind::None)
      netlist.refuse(fmt::format("the clock '{}' of '{}' is not driven, or is constant", name_of(written), clocked),
                     place);
    const Cell* cell = driver.kind == Kind::Cell ? &netlist.cells[driver.index] : nullptr;
    if (cell == nullptr || driver.bit >= cell->a.size() ||
        (cell->operation != Operation::Not && (cell->operation != Operation::NoneOf || cell->a.size() != 1))) {
      break;
    }
    clock = {cell->a[driver.bit], !clock.inverted};
  }
  netlist.refuse(fmt::format("the clock '{}' of '{}' is derived from other signals; it must be an input",
                             name_of(written), clocked),
                 place);
}

const Wire* Wiring::wire_of(Net net) const {
  for (const bool itself : {true, false}) {
    for (const Wire& wire : netlist.wires) {
      const auto is_it = [&](Net own) { return (itself ? own : source(own)) == net; };
      if (wire.kind != Wire::Kind::Hidden && std::any_of(wire.nets.begin(), wire.nets.end(), is_it)) return &wire;
    }
  }
  return nullptr;
}

std::string Wiring::name_of(Net net) const {
  const Wire* wire = net <= kUndefined ? nullptr : wire_of(net);
  return wire == nullptr ? "(unnamed)" : wire->name;
}

std::string Wiring::bit_name(Net net) const {
  const Wire* wire = wire_of(net);
  if (wire == nullptr || wire->nets.size() == 1) return name_of(net);
  const auto bit = static_cast<std::int64_t>(drivers[net].bit);
  return fmt::format("{}[{}]", wire->name, wire->offset + (wire->counts_down ? std::ssize(wire->nets) - 1 - bit : bit));
}

bool Wiring::is_stored(const Wire& wire, bool itself) const {
  return std::all_of(wire.nets.begin(), wire.nets.end(),
                     [&](Net net) { return drivers[itself ? net : source(net)].kind == Kind::Register; });
}

void Netlist::refuse(const std::string& message, const Place& place) const {
  Diagnostic diagnostic(message, place.file.empty() ? path : place.file);
  diagnostic.line = place.line;
  diagnostic.column = place.line == 0 ? 0 : 1;
  throw InputError(std::move(diagnostic));
}

}  // namespace hs::words
