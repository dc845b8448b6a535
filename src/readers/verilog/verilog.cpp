#include "readers/verilog/verilog.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>

#include "base/files.hpp"
#include "base/process.hpp"
#include "base/text.hpp"
#include "readers/netlist.hpp"

namespace hs {
namespace {

using Json = nlohmann::json;

/// Yosys reads a cleaned copy, so its messages are given the user's file name back.
std::string restore_name(std::string message, const std::string& copy, const std::string& name) {
  for (auto at = message.find(copy); at != std::string::npos; at = message.find(copy, at + name.size())) {
    message.replace(at, copy.size(), name);
  }
  while (!message.empty() && is_space(message.back())) message.pop_back();
  return message;
}

[[noreturn]] void pass_on(const std::string& message, const Source& source) {
  const std::size_t named = message.rfind(source.name() + ":");
  const std::size_t line =
      named == std::string::npos ? 0 : std::strtoul(&message[named + source.name().size() + 1], nullptr, 10);
  if (line == 0 || line > source.line_of(source.text().size()) + 1)
    throw InputError("Yosys: " + message, source.name());
  throw InputError({&source, source.line_start(line - 1), source.line_start(line - 1)}, "Yosys: " + message);
}

Json synthesise(const Source& source, const std::string& top, const Budget& budget, Warnings& warnings) {
  // The name goes into a Yosys script, where ';' would start a command.
  if (!std::all_of(top.begin(), top.end(), [](char c) { return is_letter(c) || is_digit(c) || c == '$'; })) {
    throw InputError(fmt::format("--top takes the name of a module, not '{}'", top));
  }
  const ScratchDirectory scratch;
  const std::string copy = scratch / "design.sv";
  write_file(copy, source.text());
  // Include files are found through a link, as the directory's own name may not survive Yosys's option syntax.
  std::error_code ignored;
  std::filesystem::create_directory_symlink(std::filesystem::absolute(source.name()).parent_path(), scratch / "include",
                                            ignored);
  const std::string script = fmt::format(
      "hierarchy -check {}; proc; flatten; memory_collect; memory_map; async2sync; dffunmap; techmap; "
      "setundef -undriven -anyseq; aigmap; setattr -set keep 1 w:* w:$* %d; opt_clean",
      top.empty() ? "-auto-top" : "-top " + top);
  const std::string frontend =
      fmt::format("verilog -formal -noassert{} -I{}", source.name().ends_with(".v") ? "" : " -sv", scratch / "include");
  const std::optional<Finished> run = run_program(
      {"yosys", "-q", "-f", frontend, "-p", script, "-b", "json", "-o", scratch / "design.json", copy}, budget);
  if (!run)
    throw InputError("reading Verilog needs Yosys, which is not installed (Debian: apt install yosys)", source.name());
  if (run->killed || run->was_interrupted()) throw Interrupted();
  const std::string said = restore_name(run->errors + run->output, copy, source.name());
  if (run->status != 0) pass_on(said, source);
  if (!said.empty()) warnings.emplace_back("Yosys: " + said, source.name());
  const Json design = Json::parse(read_file(scratch / "design.json"));
  for (const Json& module : design.at("modules")) {
    if (module.at("attributes").contains("top")) return module;
  }
  throw InputError("Yosys found no top module; name one with --top", source.name());
}

class NetlistReader {
public:
  NetlistReader(const Json& module, std::string path)
      : module_(module), path_(std::move(path)), netlist_(model_.system.circuit) {}

  Model read() {
    for (const auto& [name, port] : module_.at("ports").items()) {
      if (port.at("direction") == "inout")
        throw InputError(fmt::format("the inout port '{}' is not supported", name), path_);
      if (port.at("direction") != "input") continue;
      for (const Json& bit : port.at("bits")) netlist_.set(literal(bit) / 2, model_.system.add_input(), {});
    }
    for (const Json& cell : module_.at("cells")) add_cell(cell.at("type"), cell.at("connections"));
    if (clocks_.size() > 1)
      throw InputError("the design has several clocks or clock edges; only one is supported", path_);
    for (const std::string& clock : clocks_) {
      if (!model_.system.is_input(signal(Json::parse(clock.substr(1))))) {
        throw InputError("the clock is derived from other signals; it must be an input", path_);
      }
    }
    for (const auto& [latch, next] : registers_) {
      const Signal function = signal(next);
      model_.system.latch(latch).next = function;
    }
    for (const Json& ports : assumptions_) {
      model_.system.require_always(model_.system.circuit.implies(signal(ports.at("EN")[0]), signal(ports.at("A")[0])));
    }
    for (const auto& [name, net] : module_.at("netnames").items()) add_net(name, net);
    return std::move(model_);
  }

private:
  /// Yosys numbers its wires from 2, and writes constants as strings.
  static std::uint32_t literal(const Json& bit) {
    return bit.is_number() ? 2 * bit.get<std::uint32_t>() : bit == "1" ? 1 : 0;
  }

  Signal signal(const Json& bit) { return netlist_.signal(literal(bit), {}); }

  void add_cell(const std::string& type, const Json& ports) {
    System& system = model_.system;
    const auto pin = [&](const char* name) { return literal(ports.at(name)[0]); };
    if (type == "$_AND_") {
      netlist_.set_gate(pin("Y") / 2, pin("A"), pin("B"), {});
    } else if (type == "$_NOT_") {
      netlist_.set_gate(pin("Y") / 2, pin("A") ^ 1U, 1, {});
    } else if (type == "$_DFF_P_" || type == "$_DFF_N_" || type == "$_FF_") {
      if (type != "$_FF_") clocks_.insert(type[6] + ports.at("C")[0].dump());
      registers_.emplace_back(system.add_latch(Reset::Free), ports.at("D")[0]);
      netlist_.set(pin("Q") / 2, registers_.back().first, {});
    } else if (type == "$anyseq" || type == "$anyconst") {
      for (const Json& bit : ports.at("Y")) {
        netlist_.set(literal(bit) / 2, type == "$anyseq" ? system.add_input() : system.add_latch(Reset::Free), {});
      }
    } else if (type == "$initstate") {
      const Signal started = system.add_latch(Reset::Zero);
      system.latch(started).next = kTrue;
      netlist_.set(pin("Y") / 2, !started, {});
    } else if (type == "$assume") {
      assumptions_.push_back(ports);
    } else if (type != "$assert" && type != "$cover" && type != "$scopeinfo") {
      throw InputError(fmt::format("the design has a {} cell, which is not supported", type), path_);
    }
  }

  void add_net(const std::string& name, const Json& net) {
    System& system = model_.system;
    const std::string initial = net.at("attributes").value("init", "");
    Signals word;
    for (const Json& bit : net.at("bits")) {
      if (!netlist_.defines(literal(bit) / 2)) return;
      const char reset = word.size() < initial.size() ? initial[initial.size() - 1 - word.size()] : 'x';
      word.push_back(signal(bit));
      if (system.is_latch(word.back()) && (reset == '0' || reset == '1'))
        system.require_initially(word.back() ^ (reset == '0'));
    }
    if (net.at("hide_name") != 0 || word.empty()) return;
    const bool is_signed = net.value("signed", 0) != 0;
    const bool stored = std::all_of(word.begin(), word.end(), [&](Signal bit) { return system.is_latch(bit); });
    Symbol symbol{name, stored ? Symbol::Role::State : Symbol::Role::Definition, "boolean", Value::boolean(word[0]),
                  word};
    if (const auto port = module_.at("ports").find(name); port != module_.at("ports").end()) {
      symbol.role = port->at("direction") == "input" ? Symbol::Role::Input : Symbol::Role::Output;
    }
    if (word.size() > 1) {
      symbol.value = Value::word(word, is_signed);
      symbol.type = fmt::format("{} word[{}]", is_signed ? "signed" : "unsigned", word.size());
    }
    model_.add_symbol(symbol);
    // Bits keep their declared numbers where those do not count up from 0.
    const int offset = net.value("offset", 0);
    const bool reversed = net.value("upto", 0) != 0;
    for (std::size_t i = 0; (offset != 0 || reversed) && i < word.size(); ++i) {
      const int index = offset + static_cast<int>(reversed ? word.size() - 1 - i : i);
      model_.add_symbol(
          {fmt::format("{}[{}]", name, index), Symbol::Role::Definition, {}, Value::boolean(word[i]), {}});
    }
  }

  const Json& module_;
  std::string path_;
  Model model_;
  Netlist netlist_;
  std::set<std::string> clocks_;  ///< The edge, then the wire.
  std::vector<std::pair<Signal, Json>> registers_;
  std::vector<Json> assumptions_;
};

}  // namespace

Model read_verilog(const Source& source, const std::string& top, const Budget& budget, Warnings& warnings) {
  try {
    return NetlistReader(synthesise(source, top, budget, warnings), source.name()).read();
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("cannot read the netlist that Yosys wrote: {}", error.what()), source.name());
  }
}

}  // namespace hs
