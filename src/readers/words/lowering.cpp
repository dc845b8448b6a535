#include "readers/words/lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "model/bits.hpp"
#include "readers/words/arithmetic.hpp"

namespace hs::words {
namespace {

using Kind = Wiring::Driver::Kind;

/// Marks a net whose signal is being worked out.
constexpr Signal kOpen = Signal::of_code(UINT32_MAX - 1);

Reset reset_to(Net initial) { return initial == kUndefined ? Reset::Free : static_cast<Reset>(initial); }

Net extended(const Nets& word, bool is_signed, std::size_t bit) {
  return bit < word.size() ? word[bit] : is_signed && !word.empty() ? word.back() : kZero;
}

}  // namespace

Signal Lowering::signal(Net net) {
  if (net <= kUndefined) return net == kUndefined ? system_.add_input() : Signal::constant(net == kOne);
  if (lowered_.signals[net] != kUnset && lowered_.signals[net] != kOpen) return lowered_.signals[net];
  const std::size_t depth = depth_++;
  Signal result;
  try {
    result = driven(net);
  } catch (const InputError&) {
    if (made_up_ == nullptr) throw;
    result = made_up_->emplace_back(system_.add_input());
  }
  depth_ = depth;
  return lowered_.signals[net] = result;
}

Signals Lowering::signals(const Nets& nets) {
  Signals result;
  for (const Net net : nets) result.push_back(signal(net));
  return result;
}

Signal Lowering::driven(Net net) {
  const Wiring::Driver& driver = wiring_.drivers[net];
  if (driver.kind == Kind::None) return signal(wiring_.initial[net]);
  if (driver.kind == Kind::Input) return system_.add_input();
  if (driver.kind == Kind::Several) wiring_.refuse_drivers(net);
  const Place& place =
      driver.kind == Kind::Cell ? netlist_.cells[driver.index].place : netlist_.registers[driver.index].place;
  if (std::exchange(lowered_.signals[net], kOpen) == kOpen) {
    const Wire* wire = wiring_.wire_of(net);
    netlist_.refuse(fmt::format("there is a combinational loop through '{}'", wiring_.name_of(net)),
                    place.line == 0 && wire != nullptr ? wire->place : place);
  }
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
  if (cell.operation == Operation::Cases) {
    const Signals select = signals(cell.select);
    const auto certain = std::find(select.rbegin(), select.rend(), kTrue);
    std::size_t next = select.rend() - certain;
    Signal result = signal(next == 0 ? cell.a[bit] : cell.b[(next - 1) * cell.y.size() + bit]);
    for (; next < select.size(); ++next) {
      if (select[next] != kFalse)
        result = circuit_.choose(select[next], signal(cell.b[next * cell.y.size() + bit]), result);
    }
    return result;
  }
  if (cell.operation == Operation::Latch && signal(cell.select[0]) == signal(cell.b[0])) return signal(cell.a[bit]);
  if (cell.operation == Operation::Latch || cell.operation == Operation::Unsupported) {
    netlist_.refuse(
        fmt::format(
            cell.operation == Operation::Latch
                ? fmt::runtime(
                      "'{}' is a latch, which keeps its value without a clock edge; only flip-flops can be modelled")
                : fmt::runtime("'{}' is driven by a kind of cell that cannot be modelled"),
            wiring_.name_of(cell.y[bit])),
        cell.place);
  }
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
  const auto is_known = [&](Sense sense) {
    return lowered_.clock && lowered_.clock->net == sense.net && lowered_.clock->inverted == sense.inverted;
  };
  if (!clock || is_known({wiring_.source(clock->net), clock->inverted})) return;
  const Sense port = wiring_.clock_port(*clock, clocked(), place);
  if (!lowered_.clock) lowered_.clock = port;
  if (is_known(port)) return;
  const auto edge = [&](Sense sense) {
    return fmt::format("{} {}", sense.inverted ? "negedge" : "posedge", wiring_.bit_name(sense.net));
  };
  netlist_.refuse(
      fmt::format("the design has several clocks or clock edges, and only one is supported: '{}' takes {}, and "
                  "other registers {}",
                  clocked(), edge(port), edge(*lowered_.clock)),
      place);
}

Signal Lowering::overridden(const Register& stored, std::size_t bit, Signal otherwise) {
  for (const Register::Override& force : stored.overrides) {
    const Signal when = sensed(force.when[force.when.size() == 1 ? 0 : bit]);
    otherwise = circuit_.choose(when, signal(force.value[bit]), otherwise);
  }
  return otherwise;
}

Signal Lowering::of_register(std::size_t index, std::uint32_t bit) {
  const Register& stored = netlist_.registers[index];
  if (lowered_.registers[index].empty()) {
    use_clock(
        stored.clock, [&] { return wiring_.name_of(stored.q[bit]); }, stored.place);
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
  if (declared.size == 0 || declared.size * declared.width > limits::kMemoryBits) {
    netlist_.refuse(
        fmt::format("the property depends on the memory '{}', whose {} bits are past the limit of {}; make it "
                    "smaller, as with --parameter",
                    declared.name, declared.size * declared.width, limits::kMemoryBits),
        declared.place);
  }
  for (const Memory::Write& port : declared.writes)
    use_clock(
        port.clock, [&] { return declared.name; }, port.place);
  words.assign(declared.size, Signals(declared.width));
  for (Signals& word : words)
    std::generate(word.begin(), word.end(), [this] { return system_.add_latch(Reset::Free); });
  open_memories_.push_back(memory);
  initialise(declared, words);
  return words;
}

void Lowering::initialise(const Memory& memory, const std::vector<Signals>& words) {
  for (const Memory::Contents& contents : memory.initial) {
    const std::optional<std::int64_t> address = Value::word(signals(contents.address), memory.offset < 0).constant();
    const Signals enable = signals(contents.enable);
    for (std::size_t i = 0; i < contents.data.size(); ++i) {
      const Signal value = wiring_.source(contents.data[i]) == kUndefined ? kUnset : signal(contents.data[i]);
      const Signal enabled = enable.empty() ? kTrue : enable[i % memory.width];
      if (!address || !enabled.is_constant() || (value != kUnset && !value.is_constant()))
        netlist_.refuse(fmt::format("the initial contents of '{}' are not constant", memory.name), memory.place);
      const auto word = static_cast<std::size_t>(*address - memory.offset) + i / memory.width;
      if (enabled == kTrue && word < words.size())
        system_.latch(words[word][i % memory.width]).reset =
            value == kUnset ? Reset::Free : static_cast<Reset>(value == kTrue);
    }
  }
}

std::pair<Signals, Signal> Lowering::locate(const Memory& memory, const Nets& address) {
  constexpr std::size_t kIntegerWidth = 32;
  const std::size_t width = std::max(address.size(), kIntegerWidth) + 1;
  Signals index = bits::resize(signals(address), width, memory.offset < 0);
  index = bits::subtract(circuit_, index, bits::constant(memory.offset, width));
  const Signal inside =
      bits::less(circuit_, index, bits::constant(static_cast<std::int64_t>(memory.size), width), false);
  index.resize(bits::width_for(memory.size));
  return {index, inside};
}

Signals Lowering::read(const Cell& cell) {
  const auto [index, inside] = locate(netlist_.memories[cell.memory], cell.a);
  Signals word = bits::look_up(circuit_, index, words_of(cell.memory));
  for (Signal& bit : word) bit = or_anything(system_, inside, bit);
  return word;
}

void Lowering::write(std::size_t index) {
  const Memory& memory = netlist_.memories[index];
  const std::vector<Signals>& words = lowered_.memories[index];
  std::vector<Signals> next = words;
  struct Port {
    Signals at;
    Signals enable;
    Signals data;
  };
  std::vector<Port> ports;
  for (const Memory::Write& written : memory.writes) {
    const auto [at, inside] = locate(memory, written.address);
    Port port{at, signals(written.enable), signals(written.data)};
    for (Signal& enabled : port.enable) enabled = circuit_.both(enabled, inside);
    Signals stored = port.data;
    for (std::size_t other = 0; other < ports.size(); ++other) {
      if (other < written.beats.size() && written.beats[other]) continue;
      const Signal meet = bits::equal(circuit_, at, ports[other].at);
      for (std::size_t bit = 0; bit < memory.width; ++bit) {
        const Signal clash =
            circuit_.all({meet, ports[other].enable[bit], circuit_.differ(port.data[bit], ports[other].data[bit])});
        stored[bit] = or_anything(system_, !clash, stored[bit]);
      }
    }
    for (std::size_t word = 0; word < next.size(); ++word) {
      const Signal here = bits::equal(circuit_, at, static_cast<std::int64_t>(word));
      for (std::size_t bit = 0; here != kFalse && bit < memory.width; ++bit)
        next[word][bit] = circuit_.choose(circuit_.both(here, port.enable[bit]), stored[bit], next[word][bit]);
    }
    ports.push_back(std::move(port));
  }
  for (std::size_t word = 0; word < next.size(); ++word) {
    for (std::size_t bit = 0; bit < memory.width; ++bit) system_.latch(words[word][bit]).next = next[word][bit];
  }
}

void Lowering::close() {
  while (!open_registers_.empty() || !open_memories_.empty()) {
    for (const std::size_t index : std::exchange(open_memories_, {})) write(index);
    for (const std::size_t index : std::exchange(open_registers_, {})) {
      const Register& stored = netlist_.registers[index];
      for (std::size_t bit = 0; bit < stored.q.size(); ++bit) {
        const Signal latch = lowered_.registers[index][bit];
        Signal next = signal(stored.d[bit]);
        if (stored.enable) next = circuit_.choose(sensed(*stored.enable), next, latch);
        next = overridden(stored, bit, next);
        system_.latch(latch).next = next;
      }
    }
  }
}

}  // namespace hs::words
