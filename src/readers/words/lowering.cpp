#include "readers/words/lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "base/thread.hpp"
#include "model/bits.hpp"
#include "readers/words/arithmetic.hpp"

namespace hs::words {
namespace {

using Kind = Wiring::Driver::Kind;

/// Marks a net whose signal is being worked out.
constexpr Signal kOpen = Signal::of_code(UINT32_MAX - 1);

Reset reset_to(Net initial) { return initial > kOne ? Reset::Free : static_cast<Reset>(initial); }

Net extended(const Nets& word, bool is_signed, std::size_t bit) {
  return bit < word.size() ? word[bit] : is_signed && !word.empty() ? word.back() : kZero;
}

}  // namespace

Signal Lowering::signal(Net net) {
  if (net <= kUndefined) return net > kOne ? system_.add_input() : Signal::constant(net == kOne);
  const bool is_clock = wiring_.drivers[net].kind == Kind::Input && wiring_.clock_ports.contains(net);
  if (!is_clock && lowered_.signals[net] != kUnset && lowered_.signals[net] != kOpen) return lowered_.signals[net];
  const std::size_t depth = depth_++;
  const Place* reader = reader_;
  Signal result;
  try {
    if (is_clock) {
      netlist_.refuse(
          fmt::format("the clock '{}' is also read as data, but it has no one value in a step", wiring_.bit_name(net)),
          reader != nullptr ? *reader : wiring_.wire_of(net)->place);
    }
    result = driven(net);
  } catch (const InputError&) {
    if (made_up_ == nullptr) throw;
    result = made_up_->emplace_back(system_.add_input());
  }
  depth_ = depth;
  reader_ = reader;
  return is_clock ? result : lowered_.signals[net] = result;
}

Signals Lowering::signals(const Nets& nets) {
  Signals result;
  for (const Net net : nets) result.push_back(signal(net));
  return result;
}

Signals Lowering::ports(const Nets& nets) {
  Signals result;
  for (const Net net : nets) {
    if (lowered_.signals[net] == kUnset) lowered_.signals[net] = driven(net);
    result.push_back(lowered_.signals[net]);
  }
  return result;
}

Signal Lowering::driven(Net net) {
  if (const auto found = wiring_.remarks.find(net); found != wiring_.remarks.end()) {
    const Remark* remark = found->second;
    if (remark->is_refusal) throw InputError(remark->diagnostic);
    std::vector<const Remark*>& given = lowered_.warnings;
    if (made_up_ == nullptr && std::find(given.begin(), given.end(), remark) == given.end()) given.push_back(remark);
  }
  const Wiring::Driver& driver = wiring_.drivers[net];
  if (driver.kind == Kind::None || driver.kind == Kind::Input) return system_.add_input();
  const Place& place =
      driver.kind == Kind::Cell ? netlist_.cells[driver.index].place : netlist_.registers[driver.index].place;
  if (std::exchange(lowered_.signals[net], kOpen) == kOpen) {
    const Wire* wire = wiring_.wire_of(net);
    netlist_.refuse(fmt::format("there is a combinational loop through '{}'", wiring_.name_of(net)),
                    !place.source && wire != nullptr ? wire->place : place);
  }
  reader_ = &place;
  expect_stack();
  if (depth_ > limits::kLogicDepth)
    netlist_.refuse(fmt::format("the logic is deeper than the limit of {} cells", limits::kLogicDepth), place);
  return driver.kind == Kind::Cell ? of_cell(netlist_.cells[driver.index], driver.bit)
                                   : of_register(driver.index, driver.bit);
}

// The side that a parameter rules out is never built.
Signal Lowering::choice(Signal select, Net high, Net low) {
  if (select.is_constant()) return signal(select == kTrue ? high : low);
  const Signal taken = signal(high);
  return circuit_.choose(select, taken, signal(low));
}

Signal Lowering::bitwise(const Cell& cell, std::uint32_t bit) {
  const bool is_signed = cell.a_signed && (cell.b_signed || cell.b.empty());
  const Signal a = signal(extended(cell.a, is_signed, bit));
  if (cell.operation <= Operation::Not) return a ^ (cell.operation == Operation::Not);
  if ((cell.operation == Operation::And && a == kFalse) || (cell.operation == Operation::Or && a == kTrue)) return a;
  const Signal b = signal(extended(cell.b, is_signed, bit));
  if (cell.operation == Operation::And) return circuit_.both(a, b);
  return cell.operation == Operation::Or ? circuit_.either(a, b)
                                         : circuit_.same(a, b) ^ (cell.operation == Operation::Xor);
}

Signal Lowering::of_cell(const Cell& cell, std::uint32_t bit) {
  if (cell.operation <= Operation::Xnor) return bitwise(cell, bit);
  if (cell.operation == Operation::Choose)
    return choice(signal(cell.select[cell.select.size() == 1 ? 0 : bit]), cell.b[bit], cell.a[bit]);
  if (cell.operation == Operation::FirstStep) {
    if (lowered_.started == kUnset) lowered_.started = system_.add_latch(Reset::Zero);
    system_.latch(lowered_.started).next = kTrue;
    return !lowered_.started;
  }

  Signals result;
  if (cell.operation == Operation::Read) {
    result = read(cell);
  } else {
    const Signals a = signals(cell.a);
    const Signals b = signals(cell.b);
    result = compute(system_, cell, a, b, signals(cell.select));
  }
  for (std::size_t i = 0; i < cell.y.size(); ++i) {
    if (cell.y[i] > kUndefined) lowered_.signals[cell.y[i]] = result[i];
  }
  return result[bit];
}

void Lowering::use_clock(const std::optional<Sense>& clock, const std::function<std::string()>& clocked,
                         const Place& place) {
  if (!clock) return;
  const Sense port = wiring_.clock_port(*clock, clocked, place);
  if (!lowered_.clock) lowered_.clock = port;
  if (lowered_.clock == port) return;
  const auto edge = [&](Sense sense) {
    return fmt::format("{} {}", sense.inverted ? "negedge" : "posedge", wiring_.bit_name(sense.net));
  };
  netlist_.refuse(
      fmt::format("the design has several clocks or clock edges, and only one is supported: {} takes {}, and others {}",
                  clocked(), edge(port), edge(*lowered_.clock)),
      place);
}

Signal Lowering::overridden(const Register& stored, std::size_t bit, Signal otherwise) {
  for (const Register::Override& force : stored.overrides) {
    const Signal when = signal(force.when[bit]);
    if (when != kFalse) otherwise = circuit_.choose(when, signal(force.value[bit]), otherwise);
  }
  return otherwise;
}

Signal Lowering::of_register(std::size_t index, std::uint32_t bit) {
  const Register& stored = netlist_.registers[index];
  if (lowered_.registers[index].empty()) {
    use_clock(
        stored.clock, [&] { return "'" + wiring_.name_of(stored.q[bit]) + "'"; }, stored.place);
    for (const Net net : stored.q)
      lowered_.registers[index].push_back(system_.add_latch(reset_to(wiring_.initial[net])));
    open_registers_.push_back(index);
  }
  return overridden(stored, bit, lowered_.registers[index][bit]);
}

const std::vector<Signals>& Lowering::words_of(std::size_t memory) {
  std::vector<Signals>& words = lowered_.memories[memory];
  if (!words.empty()) return words;
  const Memory& declared = netlist_.memories[memory];
  if (declared.refusal) throw InputError(*declared.refusal);
  if (declared.shape->width > limits::kMemoryBits) {
    netlist_.refuse(
        fmt::format("the property depends on the memory '{}', whose {} bits are past the limit of {}; make it "
                    "smaller, as with --parameter",
                    declared.name, declared.shape->width, limits::kMemoryBits),
        declared.place);
  }
  const auto name = [&] { return "'" + declared.name + "'"; };
  for (const Memory::Write& port : declared.writes) use_clock(port.clock, name, port.place);
  words.resize(declared.size());
  for (std::size_t address = 0; address < words.size(); ++address) {
    const auto initial = declared.initial.find(address);
    for (std::size_t bit = 0; bit < declared.width(); ++bit)
      words[address].push_back(
          system_.add_latch(reset_to(initial == declared.initial.end() ? kUndefined : initial->second[bit])));
  }
  open_memories_.push_back(memory);
  return words;
}

Signals Lowering::read(const Cell& cell) {
  const Signals address = signals(cell.a);
  const std::vector<Signals>& words = words_of(cell.memory);
  const std::optional<std::int64_t> known = Value::word(address, false).constant();
  return known && *known < std::ssize(words) ? words[*known] : bits::look_up(circuit_, address, words);
}

void Lowering::write(std::size_t index) {
  const Memory& memory = netlist_.memories[index];
  const std::vector<Signals>& words = lowered_.memories[index];
  const std::size_t width = memory.width();
  std::vector<Signals> next = words;
  struct Port {
    Signals at;
    Signals enable;
    Signals data;
    std::size_t source;
  };
  std::vector<Port> ports;
  for (const Memory::Write& written : memory.writes) {
    reader_ = &written.place;
    Port port{signals(written.address), signals(written.enable), signals(written.data), written.source};
    Signals stored = port.data;
    // The writes of one source stand together.
    for (auto other = ports.begin(); other != ports.end() && other->source != port.source; ++other) {
      const Signal meet = bits::equal(circuit_, port.at, other->at);
      for (std::size_t bit = 0; meet != kFalse && bit < width; ++bit) {
        if (port.enable[bit] == kFalse) continue;
        const Signal clash =
            circuit_.all({meet, other->enable[bit], circuit_.differ(port.data[bit], other->data[bit])});
        stored[bit] = or_anything(system_, !clash, stored[bit]);
      }
    }
    const std::optional<std::int64_t> known = Value::word(port.at, false).constant();
    for (std::int64_t word = known.value_or(0); word < std::ssize(next) && known.value_or(word) == word; ++word) {
      const Signal here = bits::equal(circuit_, port.at, word);
      for (std::size_t bit = 0; here != kFalse && bit < width; ++bit)
        next[word][bit] = circuit_.choose(circuit_.both(here, port.enable[bit]), stored[bit], next[word][bit]);
    }
    ports.push_back(std::move(port));
  }
  for (std::size_t word = 0; word < next.size(); ++word) {
    for (std::size_t bit = 0; bit < width; ++bit) system_.latch(words[word][bit]).next = next[word][bit];
  }
}

void Lowering::close() {
  while (!open_registers_.empty() || !open_memories_.empty()) {
    for (const std::size_t index : std::exchange(open_memories_, {})) write(index);
    for (const std::size_t index : std::exchange(open_registers_, {})) {
      const Register& stored = netlist_.registers[index];
      reader_ = &stored.place;
      for (std::size_t bit = 0; bit < stored.q.size(); ++bit) {
        const Signal latch = lowered_.registers[index][bit];
        const Signal next = overridden(stored, bit, signal(stored.d[bit]));
        system_.latch(latch).next = next;
      }
    }
  }
}

}  // namespace hs::words
