#include "exports.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cnf.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

/// The variables of each block that the matrix reads.
std::vector<Signals> used_blocks(const LassoQuery& query) {
  const Signals used = query.circuit.support({query.matrix});
  std::vector<Signals> blocks = query.blocks;
  for (Signals& block : blocks)
    std::erase_if(block, [&](Signal s) { return !std::binary_search(used.begin(), used.end(), s); });
  return blocks;
}

/// A circuit with inputs, latches that reset to zero and one output.
struct Monitor {
  Signal add_register() { return system.add_latch(Reset::Zero); }
  void set_next(Signal latch, Signal next) { system.latch(latch).next = next; }

  System system;
  Signal output;
};

Monitor to_safety(const System& original, bool reach_only) {
  Monitor result;
  Circuit& c = result.system.circuit;
  const Signal started = result.add_register();
  result.set_next(started, kTrue);
  std::vector<std::pair<Signal, Signal>> registers;  // With the latch of the original.
  Translation image(original.circuit, c, [&](Signal leaf) {
    if (!original.is_latch(leaf)) return result.system.add_input();
    const Signal stored = result.add_register();
    registers.emplace_back(stored, leaf);
    const Reset reset = original.latch(leaf).reset;
    return reset == Reset::Free ? c.choose(started, stored, result.system.add_input()) : stored ^ (reset == Reset::One);
  });
  const Signal steps = c.both(c.all(image(original.constraints)), c.either(started, c.all(image(original.initial))));
  const Signals fairness = image(original.fairness);
  for (std::size_t i = 0; i < registers.size(); ++i) {
    const Latch& latch = original.latch(registers[i].second);
    const Signal next = image(latch.next) ^ (latch.reset == Reset::One);
    result.set_next(registers[i].first, next);
  }
  const Signal failed = result.add_register();
  result.set_next(failed, c.either(failed, !steps));
  Signals goal{!failed, steps};
  Signal in_loop = kTrue;
  if (!reach_only) {
    const Signal saved = result.add_register();
    result.set_next(saved, in_loop = c.either(saved, result.system.add_input()));
    goal.push_back(in_loop);
    for (const auto& [stored, leaf] : registers) {
      const Signal copy = result.add_register();
      const Signal at_loop = c.choose(saved, copy, image(leaf));
      result.set_next(copy, at_loop);
      goal.push_back(c.same(at_loop, image(original.latch(leaf).next)));
    }
  }
  for (const Signal fair : fairness) {
    const Signal seen = result.add_register();
    goal.push_back(c.either(seen, c.both(in_loop, fair)));
    result.set_next(seen, goal.back());
  }
  result.output = c.all(goal);
  return result;
}

}  // namespace

std::string export_cnf(const LassoQuery& query, bool quantified) {
  std::string clauses;
  Cnf cnf(query.circuit, [&](std::span<const SatLiteral> clause) {
    for (const SatLiteral literal : clause) clauses.append(std::to_string(dimacs(literal))).push_back(' ');
    clauses += "0\n";
  });
  cnf.require(query.matrix);
  if (cnf.clause_count() == 0) cnf.literal(kFalse);
  std::string text = fmt::format("p cnf {} {}\n", cnf.variable_count(), cnf.clause_count());
  if (!quantified) return text + clauses;

  // The variables of gates are existential and innermost.
  std::vector<std::size_t> block_of(cnf.variable_count() + 1, query.blocks.size() / 2 * 2);
  for (std::size_t block = 0; block < query.blocks.size(); ++block) {
    for (const Signal variable : query.blocks[block]) {
      if (cnf.has_literal(variable)) block_of[dimacs(cnf.literal(variable))] = block;
    }
  }
  char open = ' ';
  for (std::size_t block = 0; block <= query.blocks.size(); ++block) {
    const char kind = block % 2 == 0 ? 'e' : 'a';
    for (std::size_t variable = 1; variable < block_of.size(); ++variable) {
      if (block_of[variable] != block) continue;
      if (open != kind) text += fmt::format("{}{}", open == ' ' ? "" : " 0\n", kind);
      open = kind;
      text += fmt::format(" {}", variable);
    }
  }
  return text + " 0\n" + clauses;
}

std::string export_qcir(const LassoQuery& query) {
  const Circuit& circuit = query.circuit;
  const auto name = [](Signal s) { return fmt::format("{}{}", s.negated() ? "-" : "", s.node()); };
  std::string text = "#QCIR-G14\n";
  const std::vector<Signals> blocks = used_blocks(query);
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    if (blocks[block].empty()) continue;
    text += block % 2 == 0 ? "exists(" : "forall(";
    for (const Signal& variable : blocks[block])
      text += name(variable) + (&variable == &blocks[block].back() ? ")\n" : ", ");
  }
  text += fmt::format("output({})\n", circuit.size());
  for (const Signal gate : circuit.cone({query.matrix})) {
    if (circuit.is_gate(gate))
      text += fmt::format("{} = and({}, {})\n", name(gate), name(circuit.left(gate)), name(circuit.right(gate)));
  }
  return text + fmt::format("{} = {}({})\n", circuit.size(), query.matrix == kFalse ? "or" : "and",
                            query.matrix.is_constant() ? "" : name(query.matrix));
}

std::string export_smt2(const LassoQuery& query) {
  const Circuit& circuit = query.circuit;
  const auto name = [](Signal s) {
    if (s.is_constant()) return std::string(s == kTrue ? "true" : "false");
    return s.negated() ? fmt::format("(not n{})", s.node()) : fmt::format("n{}", s.node());
  };
  const std::vector<Signals> blocks = used_blocks(query);
  std::string text = blocks.size() == 1 ? "(set-logic QF_BV)\n" : "(set-logic BV)\n";
  for (const Signal variable : blocks[0]) text += fmt::format("(declare-const {} Bool)\n", name(variable));
  text += "(assert\n";
  std::size_t open = 1;
  for (std::size_t block = 1; block < blocks.size(); ++block) {
    if (blocks[block].empty()) continue;
    text += block % 2 == 0 ? "(exists (" : "(forall (";
    for (const Signal variable : blocks[block]) text += fmt::format("({} Bool)", name(variable));
    text += ")\n";
    ++open;
  }
  // Gates of one depth share a let, which keeps the nesting shallow.
  std::vector<std::uint32_t> depth(circuit.size());
  std::vector<std::string> layers;
  for (const Signal gate : circuit.cone({query.matrix})) {
    if (!circuit.is_gate(gate)) continue;
    const std::optional<Multiplexer> mux = circuit.multiplexer(gate);
    const std::uint32_t layer = std::max(depth[circuit.left(gate).node()], depth[circuit.right(gate).node()]);
    depth[gate.node()] = layer + 1;
    if (layer == layers.size()) layers.emplace_back();
    layers[layer] +=
        mux ? fmt::format("({} (ite {} {} {}))", name(gate), name(mux->select), name(mux->high), name(mux->low))
            : fmt::format("({} (and {} {}))", name(gate), name(circuit.left(gate)), name(circuit.right(gate)));
  }
  for (const std::string& layer : layers) text += "(let (" + layer + ")\n";
  return text + name(query.matrix) + std::string(open + layers.size(), ')') + "\n(check-sat)\n";
}

std::string export_aiger(const System& system, bool reach_only) {
  const Monitor monitor = to_safety(system, reach_only);
  const Circuit& circuit = monitor.system.circuit;
  std::vector<std::uint32_t> variable(circuit.size());
  const auto literal = [&](Signal s) { return 2 * variable[s.node()] + (s.negated() ? 1 : 0); };
  std::uint32_t count = 0;
  Signals roots{monitor.output};
  for (const Signal input : monitor.system.inputs) variable[input.node()] = ++count;
  for (const Latch& latch : monitor.system.latches) {
    variable[latch.current.node()] = ++count;
    roots.push_back(latch.next);
  }
  const std::uint32_t leaves = count;
  std::string gates;
  for (const Signal gate : circuit.cone(roots)) {
    if (!circuit.is_gate(gate)) continue;
    variable[gate.node()] = ++count;
    const std::uint32_t a = literal(circuit.left(gate));
    const std::uint32_t b = literal(circuit.right(gate));
    for (std::uint32_t delta : {literal(gate) - std::max(a, b), std::max(a, b) - std::min(a, b)}) {
      for (; delta >= 0x80; delta >>= 7U) gates += static_cast<char>((delta & 0x7FU) | 0x80U);
      gates += static_cast<char>(delta);
    }
  }
  std::string text = fmt::format("aig {} {} {} 1 {}\n", count, monitor.system.inputs.size(),
                                 monitor.system.latches.size(), count - leaves);
  for (const Latch& latch : monitor.system.latches) text += fmt::format("{}\n", literal(latch.next));
  return text + fmt::format("{}\n", literal(monitor.output)) + gates;
}

}  // namespace hs
