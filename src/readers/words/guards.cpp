// Every fact is about the netlist as it came. By induction from the inputs, a cell keeps its value wherever its guard
// holds, since an operand's guard follows from its reader's and from the branch that is taken.

#include "readers/words/guards.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "base/limits.hpp"
#include "base/sorted.hpp"

namespace hs::words {
namespace {

using Kind = Wiring::Driver::Kind;
/// A select, and its value.
using Fact = std::pair<Net, bool>;
/// Sorted facts that all hold whenever something is seen.
using Guard = std::vector<Fact>;

/// Further facts are dropped, so that a long chain of choices takes linear time.
constexpr std::size_t kMostFacts = 256;
/// The test of a case is one comparison, or any of several.
constexpr int kTestDepth = 2;

bool branches(const Cell& cell) {
  return cell.operation == Operation::Cases || (cell.operation == Operation::Choose && cell.select.size() == 1);
}

std::array<const Nets*, 3> operands_of(const Cell& cell) { return {&cell.a, &cell.b, &cell.select}; }

bool has(const Guard& guard, Fact fact) { return std::binary_search(guard.begin(), guard.end(), fact); }

/// Branch `i` is the word of `b` for that select, and the one after the last is `a`.
std::span<const Net> word_of(const Cell& cell, std::size_t branch) {
  return branch == cell.select.size() ? std::span(cell.a)
                                      : std::span(cell.b).subspan(branch * cell.y.size(), cell.y.size());
}

Guard in_branch(Guard guard, const Nets& tests, std::size_t branch) {
  const auto add = [&](Fact fact) {
    if (fact.first > kUndefined && guard.size() < kMostFacts) guard.push_back(fact);
  };
  if (branch < tests.size()) add({tests[branch], true});
  for (std::size_t i = 0; branch == tests.size() && i < tests.size(); ++i) add({tests[i], false});
  sort_unique(guard);
  return guard;
}

bool rules_out(const Guard& guard, const Nets& tests, std::size_t branch) {
  if (branch < tests.size()) return tests[branch] == kZero || has(guard, {tests[branch], false});
  return std::any_of(tests.begin(), tests.end(), [&](Net test) { return test == kOne || has(guard, {test, true}); });
}

/// Keeps the common facts. Without a guard, nothing has been seen yet.
void weaken(std::optional<Guard>& guard, const Guard& other) {
  if (!guard) guard = other;
  std::erase_if(*guard, [&](Fact fact) { return !has(other, fact); });
}

class Guards {
public:
  explicit Guards(Wiring& wiring)
      : wiring_(wiring), cells_(wiring.netlist.cells), guards_(cells_.size()), waits_(cells_.size()) {
    for (const Cell& cell : cells_) {
      Nets& tests = tests_.emplace_back();
      for (std::size_t i = 0; branches(cell) && i < cell.select.size(); ++i)
        tests.push_back(representative(cell.select[i], kTestDepth));
    }
    expose_ends(wiring.netlist);
    follow_reads(wiring.netlist);
  }

  /// Readers come before what they read. A cycle is cut where it is always seen, or else left as it is.
  void settle() {
    std::vector<std::size_t> ready;
    for (std::size_t index = 0; index < cells_.size(); ++index) {
      if (!guards_[index]) continue;
      if (guards_[index]->empty()) waits_[index] = 0;
      if (waits_[index] == 0) ready.push_back(index);
    }
    while (!ready.empty()) {
      const std::size_t index = ready.back();
      ready.pop_back();
      const Guard guard = std::exchange(guards_[index], Guard()).value();
      pass_on(index, guard);
      Cell& cell = cells_[index];
      for (const Nets* operand : operands_of(cell)) {
        for_each_driver(*operand, [&](std::size_t driver) {
          if (waits_[driver] != 0 && --waits_[driver] == 0) ready.push_back(driver);
        });
      }
      for (std::size_t i = 0; i < tests_[index].size(); ++i) {
        if (has(guard, {tests_[index][i], true})) cell.select[i] = kOne;
        if (has(guard, {tests_[index][i], false})) cell.select[i] = kZero;
      }
    }
  }

private:
  [[nodiscard]] const Cell* cell_of(Net net) const {
    const Wiring::Driver& driver = wiring_.drivers[net];
    return driver.kind == Kind::Cell ? &cells_[driver.index] : nullptr;
  }

  template <class Visit>
  void for_each_driver(std::span<const Net> nets, const Visit& visit) const {
    const Cell* last = nullptr;
    for (const Net net : nets) {
      const Cell* cell = cell_of(net);
      if (cell != nullptr && cell != last) visit(wiring_.drivers[net].index);
      last = cell;
    }
  }

  /// One net for all that make the same test, as Yosys repeats that of a case for each signal that it assigns.
  Net representative(Net net, int depth) {
    net = wiring_.source(net);
    const Cell* cell = cell_of(net);
    if (depth == 0 || cell == nullptr || wiring_.drivers[net].bit != 0 ||
        (cell->operation != Operation::Equal && cell->operation != Operation::AnyOf))
      return net;
    Nets operands;
    for (const Nets* operand : {&cell->a, &cell->b}) {
      for (const Net bit : *operand) operands.push_back(representative(bit, depth - 1));
    }
    if (std::find(operands.begin(), operands.end(), kUndefined) != operands.end()) return net;
    const Test test{cell->operation, cell->a_signed, cell->b_signed, cell->a.size(), std::move(operands)};
    return known_tests_.try_emplace(test, net).first->second;
  }

  void see(std::span<const Net> nets, const Guard& guard) {
    for_each_driver(nets, [&](std::size_t driver) { weaken(guards_[driver], guard); });
  }

  /// For a reader that is no cell.
  void expose(const Nets& nets, const Guard& guard = {}) {
    see(nets, guard);
    append(read_, nets);
  }

  void expose(const std::optional<Sense>& sense) {
    if (sense) expose(Nets{sense->net});
  }

  void expose(const Register& stored) {
    expose(stored.d);
    expose(stored.clock);
    expose(stored.enable);
    for (const Register::Override& force : stored.overrides) {
      expose(force.value);
      for (const Sense when : force.when) expose(when);
    }
  }

  void expose(const Memory& memory) {
    for (const Memory::Contents& contents : memory.initial) {
      for (const Nets* nets : {&contents.address, &contents.data, &contents.enable}) expose(*nets);
    }
    for (const Memory::Write& port : memory.writes) {
      expose(port.enable);
      expose(port.clock);
      std::optional<Guard> writes;
      for (const Net enable : port.enable) {
        if (const std::optional<Guard> needed = needed_for(enable)) weaken(writes, *needed);
      }
      for (const Nets* nets : {&port.address, &port.data}) expose(*nets, writes.value_or(Guard()));
    }
  }

  void expose_ends(const Netlist& netlist) {
    for (const Wire& wire : netlist.wires) expose(wire.nets);
    for (const Memory& memory : netlist.memories) expose(memory);
    for (const auto* conditions : {&netlist.assumptions, &netlist.fairness}) {
      for (const auto& [enable, condition] : *conditions) expose(Nets{enable, condition});
    }
    for (const auto& [stored, value] : netlist.starts_as) {
      expose(stored);
      expose(value);
    }
  }

  /// What nothing reads does not count as a reader: Yosys gives each temporary of a clocked block such a register.
  void follow_reads(const Netlist& netlist) {
    std::vector<bool> is_cell_read(cells_.size());
    std::vector<bool> is_register_read(netlist.registers.size());
    while (!read_.empty()) {
      const Wiring::Driver driver = wiring_.drivers[read_.back()];
      read_.pop_back();
      if (driver.kind == Kind::Register && !is_register_read[driver.index]) {
        is_register_read[driver.index] = true;
        expose(netlist.registers[driver.index]);
      }
      if (driver.kind != Kind::Cell || is_cell_read[driver.index]) continue;
      is_cell_read[driver.index] = true;
      const Cell& cell = cells_[driver.index];
      for (const Nets* operand : operands_of(cell)) {
        append(read_, *operand);
        for_each_driver(*operand, [&](std::size_t read) { ++waits_[read]; });
        // What a latch shows may come from any earlier step.
        if (cell.operation == Operation::Latch) see(*operand, {});
      }
    }
  }

  /// What holds whenever a net is true; nothing if it never is.
  [[nodiscard]] std::optional<Guard> needed_for(Net net) const {
    Guard guard;
    for (std::size_t steps = 0; steps < limits::kNesting; ++steps) {
      net = wiring_.source(net);
      if (net == kZero) return std::nullopt;
      const Cell* cell = cell_of(net);
      if (cell == nullptr || !branches(*cell)) break;
      const Wiring::Driver& driver = wiring_.drivers[net];
      const Nets& tests = tests_[driver.index];
      std::vector<std::size_t> open;
      for (std::size_t branch = 0; branch <= tests.size(); ++branch) {
        if (!rules_out(guard, tests, branch) && wiring_.source(word_of(*cell, branch)[driver.bit]) != kZero)
          open.push_back(branch);
      }
      if (open.empty()) return std::nullopt;
      if (open.size() > 1) break;
      guard = in_branch(std::move(guard), tests, open[0]);
      net = word_of(*cell, open[0])[driver.bit];
    }
    return guard;
  }

  void pass_on(std::size_t index, const Guard& guard) {
    const Cell& cell = cells_[index];
    see(cell.select, guard);
    if (!branches(cell)) {
      for (const Nets* operand : {&cell.a, &cell.b}) see(*operand, guard);
      return;
    }
    for (std::size_t branch = 0; branch <= cell.select.size(); ++branch)
      see(word_of(cell, branch), in_branch(guard, tests_[index], branch));
  }

  using Test = std::tuple<Operation, bool, bool, std::size_t, Nets>;

  const Wiring& wiring_;
  std::vector<Cell>& cells_;
  std::map<Test, Net> known_tests_;
  Nets read_;  ///< Their drivers are yet to be followed.
  // By cell.
  std::vector<Nets> tests_;  ///< The representatives of its selects, if it branches.
  std::vector<std::optional<Guard>> guards_;
  std::vector<std::size_t> waits_;  ///< For so many reads.
};

}  // namespace

void settle_guarded_selects(Wiring& wiring) { Guards(wiring).settle(); }

}  // namespace hs::words
