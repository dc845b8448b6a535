#include "readers/verilog/verilog.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "model/design.hpp"
#include "readers/verilog/cells.hpp"
#include "readers/verilog/declarations.hpp"
#include "readers/verilog/indices.hpp"
#include "readers/verilog/yosys.hpp"

namespace hs {
namespace {

using rtlil::Item;
using words::Wire;

/// Turns the top module into a netlist.
class Import {
public:
  Import(const verilog::Elaborated& design, const verilog::Stage& stage, const verilog::Files& files)
      : stage_(stage),
        signed_names_(design.signed_names),
        netlist_(named(files[0]->name())),
        module_(rtlil::parse_top(design.rtlil, netlist_)),
        declarations_(files, top()) {}

  words::Netlist run(Warnings& warnings) {
    for (const std::string& memory : verilog::restore_indices(module_, netlist_)) {
      warnings.emplace_back(fmt::format("Yosys may cut an index of '{}' to the bits that the array needs, so that one "
                                        "out of range names a word",
                                        memory),
                            netlist_.path);
    }
    std::vector<const Item*> wires;
    for (const Item& wire : module_.wires) wires.push_back(&wire);
    const auto rank = [](const Item* wire) { return wire->number("input", wire->number("output", INT64_MAX)); };
    std::stable_sort(wires.begin(), wires.end(), [&](const Item* a, const Item* b) { return rank(a) < rank(b); });
    for (const Item* wire : wires) add_wire(*wire);
    for (const Item* wire : wires) note_signed_port(*wire);
    for (const Item& memory : module_.memories) add_memory(memory);
    for (const auto& [driven, value] : module_.connections)
      netlist_.cells.push_back({words::Operation::Copy, driven, value});
    verilog::add_cells(
        module_, [this](const Item& cell) { return place_of(cell); }, netlist_);
    add_probed_constants();
    return std::move(netlist_);
  }

  /// Without what Yosys adds for its parameters.
  [[nodiscard]] std::string top() const {
    const std::string_view name = module_.name.substr(module_.name.find('\\') + 1);
    return std::string(name.substr(0, name.find('\\')));
  }

private:
  static words::Netlist named(const std::string& path) {
    words::Netlist netlist;
    netlist.path = path;
    return netlist;
  }

  /// After flattening, `src` lists the instances above an item too, and its own place last.
  [[nodiscard]] std::pair<const Source*, std::size_t> line_of(const Item& item) const {
    const auto src = item.attributes.find("\\src");
    if (src == item.attributes.end()) return {nullptr, 0};
    const std::vector<std::string> places = split(rtlil::unquoted(src->second), '|');
    std::pair<const Source*, std::size_t> found{nullptr, 0};
    for (const std::string& place : places) {
      const std::size_t colon = place.rfind(':');
      const Source* source = colon == std::string::npos ? nullptr : stage_.original(place.substr(0, colon));
      const std::size_t line = source == nullptr ? 0 : std::strtoul(&place[colon + 1], nullptr, 10);
      if (line == 0 || line > source->line_of(source->text().size()) + 1) continue;
      found = {source, line};
      if (places.size() > 1 && text_at(found).find(own_name(item)) != std::string_view::npos) break;
    }
    return found;
  }

  static std::string_view own_name(const Item& item) {
    const std::string_view name = item.name.substr(std::max<std::size_t>(item.name.rfind('.') + 1, 1));
    return name.substr(0, name.find('['));
  }

  static std::string_view text_at(std::pair<const Source*, std::size_t> place) {
    if (place.first == nullptr) return {};
    const std::string_view rest =
        std::string_view(place.first->text()).substr(place.first->line_start(place.second - 1));
    return rest.substr(0, rest.find('\n'));
  }

  [[nodiscard]] words::Place place_of(const Item& item) const {
    const auto [source, line] = line_of(item);
    return source == nullptr ? words::Place() : words::Place{source->name(), line};
  }

  [[nodiscard]] words::Place declared_at(const Item& item) const {
    return item.attributes.contains("\\src") ? place_of(item)
                                             : declarations_.place_of(std::string(item.name.substr(1)));
  }

  void add_wire(const Item& item) {
    constexpr std::string_view kEnumValue = "\\enum_value_";
    const std::string name(item.name.substr(1));
    const bool is_public = item.name[0] == '\\' && name.find("$func$") == std::string::npos;
    if (item.options.contains("inout"))
      netlist_.refuse(fmt::format("the inout port '{}' is not supported", name), place_of(item));
    const bool is_constant = item.attributes.contains("\\parameter") || item.attributes.contains("\\localparam");
    const bool is_probe = name.starts_with(verilog::kConstantWire) || name.starts_with(verilog::kWidthWire);
    const Wire::Kind kind = item.options.contains("input")    ? Wire::Kind::Input
                            : item.options.contains("output") ? Wire::Kind::Output
                            : !is_public || is_probe          ? Wire::Kind::Hidden
                            : is_constant                     ? Wire::Kind::Parameter
                                                              : Wire::Kind::Named;
    const auto initial = item.attributes.find("\\init");
    if (kind == Wire::Kind::Hidden && initial == item.attributes.end()) return;
    netlist_.wires.push_back({name, kind, item.nets, item.options.contains("signed") || signed_names_.contains(name),
                              static_cast<int>(item.number("offset")), item.options.contains("upto"),
                              initial == item.attributes.end() ? words::Nets() : rtlil::constant(initial->second),
                              declared_at(item)});
    for (const auto& [attribute, constant] : item.attributes) {
      if (!attribute.starts_with(kEnumValue)) continue;
      Signals bits;
      for (auto digit = attribute.rbegin(); *digit != '_'; ++digit) bits.push_back(Signal::constant(*digit == '1'));
      // Of two constants with one name, the top module's keeps it.
      const std::string own = rtlil::unquoted(constant).substr(1);
      const Value value = Value::word(bits, item.options.contains("signed"));
      const std::string scope = name.substr(0, name.rfind('.') + 1);
      netlist_.constants[scope + own] = value;
      netlist_.constants.emplace(own, value);
    }
  }

  /// A memory has no sign in RTLIL, but the data wires of its ports have: `$flatten\a.\b.$memrd$\name$place_DATA`.
  void note_signed_port(const Item& wire) {
    constexpr std::string_view kFlat = "$flatten";
    const std::size_t port = std::min(wire.name.find("$memrd$\\"), wire.name.find("$memwr$\\"));
    if (port == std::string_view::npos || !wire.options.contains("signed") || !wire.name.ends_with("_DATA")) return;
    const std::size_t first = wire.name.starts_with(kFlat) ? kFlat.size() : 0;
    const std::string_view own = wire.name.substr(wire.name.find('\\', port));
    std::string name = std::string(wire.name.substr(first, port - first)).append(own.substr(0, own.find('$')));
    std::erase(name, '\\');
    signed_names_.insert(name);
  }

  void add_memory(const Item& item) {
    const std::string name(item.name.substr(1));
    netlist_.memories.push_back({name,
                                 static_cast<std::size_t>(item.number("width", 1)),
                                 static_cast<std::size_t>(item.number("size")),
                                 item.number("offset"),
                                 signed_names_.contains(name),
                                 {},
                                 {},
                                 declared_at(item)});
  }

  void add_probed_constants() {
    constexpr std::int64_t kWidest = 64;
    std::map<words::Net, const words::Nets*> values;
    for (const words::Cell& cell : netlist_.cells) {
      const bool is_constant =
          std::all_of(cell.a.begin(), cell.a.end(), [](words::Net net) { return net <= words::kOne; });
      if (cell.operation == words::Operation::Copy && !cell.y.empty() && cell.y.size() == cell.a.size() && is_constant)
        values[cell.y[0]] = &cell.a;
    }
    std::map<std::string_view, Value> probed;
    for (const Item& wire : module_.wires) {
      const auto value = wire.name.starts_with("\\hyperstride_") ? values.find(wire.nets.at(0)) : values.end();
      if (value == values.end()) continue;
      Signals bits;
      for (const words::Net net : *value->second) bits.push_back(Signal::constant(net == words::kOne));
      probed[wire.name.substr(1)] = Value::word(bits, true);
    }
    for (const auto& [name, value] : probed) {
      if (!name.starts_with(verilog::kConstantWire)) continue;
      const std::string own(name.substr(verilog::kConstantWire.size()));
      const auto width = probed.find(std::string(verilog::kWidthWire) + own);
      const std::int64_t bits = width == probed.end() ? 0 : width->second.constant().value_or(0);
      if (bits > 0 && bits <= kWidest)
        netlist_.constants[own] =
            Value::word({value.bits.begin(), value.bits.begin() + bits}, value.bits.back() == kTrue);
    }
  }

  const verilog::Stage& stage_;
  std::set<std::string> signed_names_;
  words::Netlist netlist_;
  rtlil::Module module_;
  verilog::Declarations declarations_;
};

}  // namespace

Model read_verilog(const verilog::Sources& sources, const Budget& budget, Warnings& warnings) {
  const verilog::Stage stage(sources);
  const verilog::Elaborated design = verilog::elaborate(sources, stage, budget, warnings);
  VerilogTop top{sources.top, {}, {}, false, {"-DSYNTHESIS"}};
  std::string path = sources.files[0]->name();
  Import import(design, stage, sources.files);
  if (top.module.empty()) top.module = import.top();

  for (const std::string& parameter : sources.options.parameters)
    top.parameters.push_back(verilog::assignment(parameter));
  for (const std::string& directory : sources.options.include_directories) top.arguments.push_back("-I" + directory);
  bool defines_formal = false;
  for (const std::string& define : sources.options.defines) {
    top.arguments.push_back("-D" + define);
    defines_formal = defines_formal || verilog::assignment(define).first == "FORMAL";
  }
  for (const auto& file : sources.files) {
    top.arguments.push_back(file->name());
    if (sources.files.size() > 1 && file->defined.contains(top.module)) path = file->name();
  }
  if (!defines_formal && !stage.tests_formal.empty()) {
    warnings.emplace_back(
        "this file tests FORMAL, which is not defined; -D FORMAL turns on what it guards, assumptions too",
        stage.tests_formal);
    warnings.back().is_note = true;
  }

  Model model = words::model_of(import.run(warnings));
  model.path = path;
  model.verilog = std::move(top);
  return model;
}

}  // namespace hs
