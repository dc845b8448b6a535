#include "readers/verilog/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace hs::verilog {
namespace {

using rtlil::Item;
using words::Net;
using words::Nets;
using words::Sense;
using Op = words::Operation;

const std::map<std::string_view, Op>& operations() {
  // clang-format off
  static const std::map<std::string_view, Op> table{
      {"$pos", Op::Copy}, {"$buf", Op::Copy}, {"$not", Op::Not}, {"$and", Op::And}, {"$or", Op::Or}, {"$xor", Op::Xor},
      {"$xnor", Op::Xnor}, {"$bweqx", Op::Xnor}, {"$mux", Op::Choose}, {"$bwmux", Op::Choose}, {"$pmux", Op::Cases},
      {"$neg", Op::Negate}, {"$add", Op::Add}, {"$sub", Op::Subtract}, {"$mul", Op::Multiply}, {"$pow", Op::Power},
      {"$div", Op::Divide}, {"$mod", Op::Remainder}, {"$divfloor", Op::FloorDivide}, {"$modfloor", Op::FloorRemainder},
      {"$eq", Op::Equal}, {"$eqx", Op::Equal}, {"$ne", Op::Unequal}, {"$nex", Op::Unequal}, {"$lt", Op::Less},
      {"$le", Op::AtMost}, {"$gt", Op::Greater}, {"$ge", Op::AtLeast}, {"$reduce_and", Op::AllOf},
      {"$reduce_or", Op::AnyOf}, {"$reduce_bool", Op::AnyOf}, {"$logic_not", Op::NoneOf}, {"$reduce_xor", Op::Parity},
      {"$reduce_xnor", Op::EvenParity}, {"$logic_and", Op::Both}, {"$logic_or", Op::Either}, {"$shl", Op::ShiftLeft},
      {"$sshl", Op::ShiftLeft}, {"$shr", Op::ShiftRight}, {"$sshr", Op::ShiftRightKeepingSign}, {"$shift", Op::Shift},
      {"$shiftx", Op::Part}, {"$bmux", Op::Pick}, {"$demux", Op::Spread}, {"$initstate", Op::FirstStep},
      {"$allconst", Op::Unsupported}, {"$allseq", Op::Unsupported}};
  // clang-format on
  return table;
}

const Nets& port(const Item& cell, std::string_view name) {
  static const Nets none;
  const auto found = cell.ports.find(name);
  return found == cell.ports.end() ? none : found->second;
}

std::vector<Sense> senses(const Item& cell, const std::string& name) {
  std::vector<Sense> found;
  for (const Net net : port(cell, name)) found.push_back({net, cell.number(name + "_POLARITY", 1) == 0});
  return found;
}

std::optional<Sense> sense(const Item& cell, const std::string& name) {
  return port(cell, name).empty() ? std::nullopt : std::optional(senses(cell, name)[0]);
}

class Cells {
public:
  Cells(const rtlil::Module& module, words::Netlist& netlist) : module_(module), netlist_(netlist) {}

  void add(const Item& cell, const words::Place& place) {
    static const std::set<std::string_view> ignored{"$assert", "$cover",    "$live",     "$scopeinfo",
                                                    "$print",  "$specify2", "$specify3", "$specrule"};
    static const std::set<std::string_view> registers{"$ff",    "$dff",    "$dffe",  "$adff",  "$adffe",
                                                      "$aldff", "$aldffe", "$dffsr", "$dffsre"};
    const std::string kind =
        cell.type == "$check" ? "$" + rtlil::unquoted(cell.options.at("FLAVOR")) : std::string(cell.type);
    const Nets& y = port(cell, "Y");
    if (const auto operation = operations().find(kind); operation != operations().end()) {
      netlist_.cells.push_back({operation->second, y, port(cell, "A"), port(cell, "B"), port(cell, "S"),
                                cell.number("A_SIGNED") != 0, cell.number("B_SIGNED") != 0, 0, place});
    } else if (registers.contains(kind)) {
      add_register(cell, place);
    } else if (kind.starts_with("$mem")) {
      add_memory_port(cell, place);
    } else if (kind == "$dlatch") {
      netlist_.cells.push_back({Op::Latch,
                                port(cell, "Q"),
                                port(cell, "D"),
                                {static_cast<Net>(cell.number("EN_POLARITY"))},
                                port(cell, "EN"),
                                false,
                                false,
                                0,
                                place});
    } else if (kind == "$adlatch" || kind == "$dlatchsr" || kind == "$sr") {
      netlist_.cells.push_back({Op::Latch, port(cell, "Q"), {}, {words::kOne}, {words::kZero}, false, false, 0, place});
    } else if (kind == "$tribuf") {
      netlist_.cells.push_back({Op::Choose, y, Nets(y.size(), words::kUndefined), port(cell, "A"), port(cell, "EN"),
                                false, false, 0, place});
    } else if (kind == "$anyconst" || kind == "$anyseq") {
      if (kind == "$anyconst") netlist_.registers.push_back({y, y, {}, {}, {}, place});
    } else if (kind == "$assume" || kind == "$fair") {
      (kind == "$fair" ? netlist_.fairness : netlist_.assumptions)
          .emplace_back(port(cell, "EN").at(0), port(cell, "A").at(0));
    } else if (!ignored.contains(kind)) {
      netlist_.refuse(kind[0] == '$' ? fmt::format("the design has a {} cell, which is not supported", kind)
                                     : fmt::format("the module '{}' is a black box; give its source", kind.substr(1)),
                      place);
    }
  }

private:
  void add_register(const Item& cell, const words::Place& place) {
    words::Register stored{port(cell, "Q"), port(cell, "D"), sense(cell, "CLK"), sense(cell, "EN"), {}, place};
    const std::size_t width = stored.q.size();
    if (cell.ports.contains("ARST")) {
      stored.overrides.push_back({senses(cell, "ARST"), rtlil::constant(cell.options.at("ARST_VALUE"))});
      stored.overrides.back().value.resize(width);
    }
    if (cell.ports.contains("ALOAD")) stored.overrides.push_back({senses(cell, "ALOAD"), port(cell, "AD")});
    if (cell.ports.contains("SET")) stored.overrides.push_back({senses(cell, "SET"), Nets(width, words::kOne)});
    if (cell.ports.contains("CLR")) stored.overrides.push_back({senses(cell, "CLR"), Nets(width, words::kZero)});
    netlist_.registers.push_back(std::move(stored));
  }

  void add_memory_port(const Item& cell, const words::Place& place) {
    const std::string name = cell.options.contains("MEMID") ? rtlil::unquoted(cell.options.at("MEMID")) : "";
    const auto declared = std::find_if(module_.memories.begin(), module_.memories.end(),
                                       [&](const Item& memory) { return memory.name == name; });
    const bool clocked = cell.number("CLK_ENABLE") != 0;
    const bool writes = cell.type.starts_with("$memwr");
    if (declared == module_.memories.end() || clocked != writes || cell.number("WIDTH") != declared->number("width", 1))
      netlist_.refuse(
          fmt::format("the memory '{}' has a kind of port that cannot be modelled, such as a write without a clock",
                      name.substr(name.empty() ? 0 : 1)),
          place);
    const auto index = static_cast<std::uint32_t>(declared - module_.memories.begin());
    words::Memory& memory = netlist_.memories[index];
    if (writes) {
      const Nets mask =
          cell.options.contains("PRIORITY_MASK") ? rtlil::constant(cell.options.at("PRIORITY_MASK")) : Nets();
      std::vector<bool> beats;
      for (const Net bit : mask) beats.push_back(bit == words::kOne);
      memory.writes.push_back(
          {port(cell, "ADDR"), port(cell, "DATA"), port(cell, "EN"), sense(cell, "CLK"), beats, place});
    } else if (cell.type.starts_with("$meminit")) {
      memory.initial.push_back({port(cell, "ADDR"), port(cell, "DATA"), port(cell, "EN")});
    } else {
      netlist_.cells.push_back({Op::Read, port(cell, "DATA"), port(cell, "ADDR"), {}, {}, false, false, index, place});
    }
  }

  const rtlil::Module& module_;
  words::Netlist& netlist_;
};

}  // namespace

void add_cells(const rtlil::Module& module, const std::function<words::Place(const Item&)>& place_of,
               words::Netlist& netlist) {
  std::vector<const Item*> ordered;
  for (const Item& cell : module.cells) ordered.push_back(&cell);
  // Later writes and later initial values win.
  const auto rank = [](const Item* cell) { return cell->number("PORTID", cell->number("PRIORITY")); };
  std::stable_sort(ordered.begin(), ordered.end(), [&](const Item* a, const Item* b) { return rank(a) < rank(b); });
  Cells cells(module, netlist);
  for (const Item* cell : ordered) cells.add(*cell, place_of(*cell));
}

}  // namespace hs::verilog
