#include "writers/testbench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/text.hpp"
#include "writers/story.hpp"

namespace hs {
namespace {

/// A name with the path of its instances and with constant indices, as Verilog writes it.
std::string reference(const std::string& name) {
  const bool is_plain = std::all_of(name.begin(), name.end(), [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("$.[]-").find(c) != std::string_view::npos;
  });
  return is_plain ? name : "\\" + name + " ";
}

/// For the format of a `$display`.
std::string shown(const std::string& name) {
  std::string text;
  for (const char c : printable(name))
    text += c == '%' ? "%%" : c == '"' || c == '\\' ? std::string("\\") + c : std::string(1, c);
  return text;
}

std::string literal(const Signals& bits, const Snapshot& now) {
  return fmt::format("{}'h{}", bits.size(), hexadecimal(bits, now));
}

/// One run, as an instance and the statements that steer it.
class Instance {
public:
  Instance(const Quantifier& quantifier, const Story::Lane& lane, std::size_t place)
      : model_(*quantifier.model),
        top_(*model_.verilog),
        lane_(lane),
        name_(fmt::format("run{}", place)),
        watched_(lane.failing) {
    for (const Symbol& symbol : model_.symbols()) {
      if (symbol.role == Symbol::Role::Input) ports_.push_back(&symbol);
      if (lane.failing.empty() && symbol.role != Symbol::Role::Input && quantifier.mentioned.contains(symbol.name))
        watched_.push_back(&symbol);
    }
    std::erase_if(watched_, [](const Symbol* symbol) { return symbol->value.kind == Value::Kind::Array; });
  }

  [[nodiscard]] std::string declarations() const {
    std::string text = fmt::format("  // The trace {}\n", printable(lane_.name));
    std::vector<std::string> connections;
    for (const Symbol* port : ports_) {
      text += fmt::format("  reg [{}:{}] {};\n", port->value.high, port->value.low, driver(port->name));
      connections.push_back(fmt::format("    .{}({})", reference(port->name), driver(port->name)));
    }
    for (std::size_t i = 0; i < watched_.size(); ++i)
      text += fmt::format("  reg [{}:0] {};\n", watched_[i]->value.bits.size() - 1, kept(i));
    std::vector<std::string> parameters;
    for (const auto& [name, value] : top_.parameters) parameters.push_back(fmt::format(".{}({})", name, value));
    return text + fmt::format("  {} {}{} (\n{}\n  );\n\n", reference(top_.module),
                              parameters.empty() ? "" : "#(" + join(parameters, ", ") + ") ", name_,
                              join(connections, ",\n"));
  }

  [[nodiscard]] std::string clock(bool active) const {
    if (top_.clock.empty()) return {};
    const std::size_t bracket = model_.find(top_.clock) != nullptr ? top_.clock.size() : top_.clock.rfind('[');
    return fmt::format("    {}{} = {};\n", driver(top_.clock.substr(0, bracket)), top_.clock.substr(bracket),
                       active != top_.falling_edge ? 1 : 0);
  }

  [[nodiscard]] std::string inputs(Position time) const {
    std::string text;
    for (const Symbol* port : ports_) {
      if (port->name == top_.clock || !lasts(time)) continue;
      Signals bits = port->value.bits;
      for (std::size_t i = 0; i < bits.size(); ++i) {
        if (top_.clock == fmt::format("{}[{}]", port->name, port->value.bit_number(i)))
          bits[i] = Signal::constant(top_.falling_edge);
      }
      if (time == 0 || literal(bits, at(time)) != literal(bits, at(time - 1)))
        text += fmt::format("    {} = {};\n", driver(port->name), literal(bits, at(time)));
    }
    return text;
  }

  [[nodiscard]] std::string registers() const {
    std::string text;
    const auto is_free = [this](Signal bit) {
      return model_.system.is_latch(bit) && model_.system.latch(bit).reset == Reset::Free;
    };
    for (const Symbol& symbol : model_.symbols()) {
      if (symbol.is_register && std::any_of(symbol.storage.begin(), symbol.storage.end(), is_free))
        text += fmt::format("    {}.{} = {};\n", name_, reference(symbol.name), literal(symbol.value.bits, at(0)));
    }
    return text;
  }

  [[nodiscard]] std::string samples(Position time) const {
    std::string text;
    for (std::size_t i = 0; time < lane_.steps && i < watched_.size(); ++i) {
      const std::string signal = name_ + "." + reference(watched_[i]->name);
      text += fmt::format("    $display(\"step {}: {} has {} = %h\", {});\n", time, shown(lane_.name),
                          shown(watched_[i]->name), signal);
      if (time + 1 == lane_.steps) text += fmt::format("    {} = {};\n", kept(i), signal);
    }
    return text;
  }

  /// Says whether the simulator saw, at the deciding steps, what the check did.
  [[nodiscard]] std::string verdict(const Instance* other) const {
    std::string text;
    for (std::size_t i = 0; i < watched_.size(); ++i) {
      const std::string name = shown(watched_[i]->name);
      const std::string expected = literal(watched_[i]->value.bits, at(lane_.steps - 1));
      text += fmt::format(
          "    if ({0} !== {1})\n      $display(\"UNEXPECTED: {2} has {3} = %h, not {1}; does it rest on an undefined "
          "value?\", {0});\n",
          kept(i), expected, shown(lane_.name), name);
      if (other == nullptr || i >= other->watched_.size() || lane_.failing.empty()) continue;
      text += fmt::format(
          "    if ({0} !== {1})\n      $display(\"DIFFERENCE: {2} is %h at step {3} of {4}, and %h at step {5} of "
          "{6}\", {0}, {1});\n",
          kept(i), other->kept(i), name, lane_.steps - 1, shown(lane_.name), other->lane_.steps - 1,
          shown(other->lane_.name));
    }
    return text;
  }

private:
  [[nodiscard]] bool lasts(Position time) const { return lane_.run->loop() || time < lane_.run->length(); }
  [[nodiscard]] const Snapshot& at(Position time) const { return lane_.run->at(lane_.run->trace().at_time(time)); }
  [[nodiscard]] std::string kept(std::size_t index) const { return fmt::format("seen{}_by_{}", index, name_); }
  [[nodiscard]] std::string driver(const std::string& port) const { return reference(name_ + "_" + port); }

  const Model& model_;
  const VerilogTop& top_;
  const Story::Lane& lane_;
  std::string name_;
  std::vector<const Symbol*> watched_;
  std::vector<const Symbol*> ports_;
};

}  // namespace

void expect_verilog(const Problem& problem) {
  for (const Quantifier& quantifier : problem.prefix) {
    if (!quantifier.model->verilog) throw InputError("--testbench needs a Verilog design", quantifier.model->path);
  }
}

std::string test_bench(const Problem& problem, const Result& result) {
  const Story story(problem, result);
  std::vector<Instance> instances;
  std::vector<std::string> arguments;
  Position steps = 0;
  for (const Story::Lane& lane : story.lanes) {
    const Quantifier& quantifier = problem.prefix[instances.size()];
    instances.emplace_back(quantifier, lane, instances.size());
    steps = std::max(steps, lane.steps);
    for (const std::string& argument : quantifier.model->verilog->arguments) {
      if (std::find(arguments.begin(), arguments.end(), argument) == arguments.end()) arguments.push_back(argument);
    }
  }
  std::string text = fmt::format(
      "// {}, from hyperstride. To run it:\n//   iverilog -g2012 -s hyperstride_bench THIS_FILE {} && vvp a.out\n"
      "`timescale 1ns / 1ps\nmodule hyperstride_bench;\n",
      story.heading, printable(join(arguments, " ")));
  const auto all = [&](const auto& statements) {
    for (const Instance& instance : instances) text += statements(instance);
  };
  all(std::mem_fn(&Instance::declarations));
  text += "  initial begin\n";
  for (Position time = 0; time < steps; ++time) {
    text += fmt::format("    // Step {}\n", time);
    all([](const Instance& instance) { return instance.clock(false); });
    all([&](const Instance& instance) { return instance.inputs(time); });
    text += "    #2;\n";
    // After the design's own initial blocks, and before the first edge.
    if (time == 0) all(std::mem_fn(&Instance::registers));
    text += "    #2;\n";
    all([&](const Instance& instance) { return instance.samples(time); });
    text += "    #1;\n";
    all([](const Instance& instance) { return instance.clock(true); });
    text += "    #5;\n";
  }
  for (std::size_t i = 0; i < instances.size(); ++i)
    text += instances[i].verdict(i + 1 < instances.size() ? &instances[i + 1] : nullptr);
  return text + "    $finish;\n  end\nendmodule\n";
}

}  // namespace hs
