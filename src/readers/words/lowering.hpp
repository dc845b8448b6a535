#pragma once

#include "readers/words/wiring.hpp"

namespace hs::words {

/// What has become gates so far.
struct Lowered {
  Signals signals;                             ///< By net, or kUnset.
  std::vector<Signals> registers;              ///< Their latches; none before they are needed.
  std::vector<std::vector<Signals>> memories;  ///< Likewise, word by word.
  std::optional<Sense> clock;
  Signal started = kUnset;
  std::vector<const Remark*> warnings{};
};

/// Turns nets into signals of a system, on demand: a bit at a time through wiring, and a cell, a register or a memory
/// at a time elsewhere. Throws InputError on what it cannot model.
class Lowering {
public:
  Lowering(const Wiring& wiring, Lowered& lowered, System& system)
      : wiring_(wiring), netlist_(wiring.netlist), lowered_(lowered), system_(system), circuit_(system.circuit) {}

  /// From now on, a net that cannot be modelled is a fresh input, and is added to the list.
  void tolerate(Signals& made_up) { made_up_ = &made_up; }

  Signal signal(Net net);
  /// For the names of inputs, which unlike the logic may show a clock.
  Signals ports(const Nets& nets);
  Signals signals(const Nets& nets);
  const std::vector<Signals>& words_of(std::size_t memory);
  /// Throws InputError unless it is the one clock of all that is lowered. `clocked` names what it is the clock of.
  void use_clock(const std::optional<Sense>& clock, const std::function<std::string()>& clocked, const Place& place);
  /// Gives every latch so far its next value, and so those that it depends on.
  void close();

private:
  Signal driven(Net net);
  Signal of_cell(const Cell& cell, std::uint32_t bit);
  Signal bitwise(const Cell& cell, std::uint32_t bit);
  Signal choice(Signal select, Net high, Net low);
  Signal overridden(const Register& stored, std::size_t bit, Signal otherwise);
  Signal of_register(std::size_t index, std::uint32_t bit);
  Signals read(const Cell& cell);
  void write(std::size_t index);

  const Wiring& wiring_;
  const Netlist& netlist_;
  Lowered& lowered_;
  System& system_;
  Circuit& circuit_;
  std::vector<std::size_t> open_registers_;
  std::vector<std::size_t> open_memories_;
  Signals* made_up_ = nullptr;
  const Place* reader_ = nullptr;  ///< Of the cell or register that is being lowered.
  std::size_t depth_ = 0;
};

}  // namespace hs::words
