#include "readers/words/guards.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "readers/words/lowering.hpp"
#include "sat/solver.hpp"
#include "support/random.hpp"

namespace hs::words {
namespace {

using test::pick;

/// Mostly choices on a few tests, so that the same test often stands inside another. All words have one bit.
class RandomNetlist {
public:
  RandomNetlist() {
    netlist.wires.push_back({"in", Wire::Kind::Input, netlist.fresh(kInputs)});
    for (int cells = 4 + pick(12); cells > 0; --cells) add_cell();
    netlist.wires.push_back({"out", Wire::Kind::Output, {recent()}});
    if (pick(3) == 0) netlist.wires.push_back({"inside", Wire::Kind::Named, {any()}});
    netlist.registers.push_back({netlist.fresh(1), {recent()}});
    netlist.wires.push_back({"stored", Wire::Kind::Named, netlist.registers[0].q});
    netlist.memories.push_back({"memory", 1, 2, 0, false, {{{recent()}, {recent()}, {recent()}, {}, {}, {}}}, {}, {}});
  }

  Netlist netlist;

private:
  static constexpr int kInputs = 6;

  Net any() { return words_[pick(static_cast<int>(words_.size()))]; }
  Net recent() { return pick(4) == 0 ? any() : words_[words_.size() - 1 - pick(3)]; }
  Net branch() { return pick(3) == 0 ? kZero : recent(); }
  [[nodiscard]] Net input(int among) const { return netlist.wires[0].nets[pick(among)]; }

  Net cell(Operation operation, Nets a, Nets b = {}, Nets select = {}) {
    netlist.cells.push_back({operation, netlist.fresh(1), std::move(a), std::move(b), std::move(select)});
    return netlist.cells.back().y[0];
  }

  Net test() {
    switch (pick(6)) {
      case 0: return recent();
      case 1: return cell(Operation::Equal, {input(2)}, {static_cast<Net>(pick(2))});
      case 2: return cell(pick(2) == 0 ? Operation::AnyOf : Operation::Copy, {input(2), input(2)});
      default: return input(2);
    }
  }

  void add_cell() {
    switch (pick(6)) {
      case 0: return words_.push_back(cell(pick(2) == 0 ? Operation::Xor : Operation::Add, {recent()}, {any()}));
      case 1: return words_.push_back(cell(Operation::Cases, {branch()}, {branch(), branch()}, {test(), test()}));
      default: return words_.push_back(cell(Operation::Choose, {branch()}, {branch()}, {test()}));
    }
  }

  Nets words_{kOne, kUndefined + 1, kUndefined + 3, kUndefined + 4, kUndefined + 5, kUndefined + 6};
};

/// The wires and the next values, as functions of the inputs and latches in the order of their making.
Signals behaviour(const Wiring& wiring, Circuit& into, const Signals& leaves) {
  System system;
  Lowered lowered{Signals(wiring.netlist.size, kUnset), {{}}, {{}}, {}, kUnset};
  Lowering lowering(wiring, lowered, system);
  Signals seen;
  for (const Wire& wire : wiring.netlist.wires) append(seen, lowering.signals(wire.nets));
  lowering.words_of(0);
  lowering.close();
  for (const Latch& latch : system.latches) seen.push_back(latch.next);
  return Translation(system.circuit, into, [&](Signal leaf) { return leaves.at(system.circuit.ordinal(leaf)); })(seen);
}

RC_GTEST_PROP(Guards, ChangeNoWireRegisterOrMemory, ()) {
  for (int round = 0; round < 10; ++round) {
    Wiring wiring(RandomNetlist().netlist);
    Circuit circuit;
    Signals leaves(9);
    std::generate(leaves.begin(), leaves.end(), [&] { return circuit.leaf(); });
    const Signals before = behaviour(wiring, circuit, leaves);
    settle_guarded_selects(wiring);
    const Signal same = bits::equal(circuit, before, behaviour(wiring, circuit, leaves));
    RC_ASSERT(!SatSolver(circuit).solve({!same}, {}));
  }
}

TEST(Guards, TestsOfUndefinedValuesAreNeverTheSame) {
  const auto inner_select = [](bool is_undefined) {
    Netlist netlist;
    const Nets in = netlist.fresh(3);
    const Nets made = netlist.fresh(4);
    netlist.wires = {{"in", Wire::Kind::Input, in}, {"out", Wire::Kind::Output, {made[3]}}};
    const Net tested = is_undefined ? kUndefined : in[0];
    netlist.cells = {{Operation::Equal, {made[0]}, {tested}, {kOne}},
                     {Operation::Equal, {made[1]}, {tested}, {kOne}},
                     {Operation::Choose, {made[2]}, {in[1]}, {in[2]}, {made[0]}},
                     {Operation::Choose, {made[3]}, {kZero}, {made[2]}, {made[1]}}};
    Wiring wiring(std::move(netlist));
    settle_guarded_selects(wiring);
    return wiring.netlist.cells[2].select[0];
  };
  EXPECT_EQ(inner_select(false), kOne);
  EXPECT_GT(inner_select(true), kUndefined);
}

}  // namespace
}  // namespace hs::words
