#pragma once

#include <unordered_map>

#include "model/design.hpp"
#include "readers/words/word_netlist.hpp"

namespace hs::words {

/// A netlist with what drives each net, its clock and its names.
class Wiring {
public:
  struct Driver {
    enum class Kind : std::uint8_t { None, Input, Cell, Register, Several };
    Kind kind = Kind::None;
    std::uint32_t index = 0;
    std::uint32_t bit = 0;
  };

  /// Throws InputError on a second driver that a port may carry to other wires. Any other only spoils its own net, as
  /// with a loop variable that several blocks share.
  explicit Wiring(Netlist design);

  [[noreturn]] void refuse_drivers(Net net) const;

  /// The net at the start of a chain of copies.
  [[nodiscard]] Net source(Net net) const;
  /// The bit of an input that a clock is, and whether its falling edge counts. Throws InputError if it is none.
  [[nodiscard]] Sense clock_port(Sense clock, const std::string& clocked, const Place& place) const;
  /// The user's wire with this net, or with one that copies it; null if there is none.
  [[nodiscard]] const Wire* wire_of(Net net) const;
  /// Its name.
  [[nodiscard]] std::string name_of(Net net) const;
  /// Likewise, with the index if it is a bit of a word.
  [[nodiscard]] std::string bit_name(Net net) const;
  /// True if every bit comes straight from a register. With `itself`, not even through a copy.
  [[nodiscard]] bool is_stored(const Wire& wire, bool itself) const;

  Netlist netlist;
  std::vector<Driver> drivers;
  Nets initial;  ///< By net: a constant, or undefined.
  std::vector<Design::Name> names;
  /// The index of a wire or, after those, of a memory.
  std::unordered_map<std::string, std::size_t> by_name;

private:
  void drive(const Nets& nets, Driver::Kind kind, std::size_t index, const Place& place);
  void refuse_drivers_on_ports() const;

  std::map<Net, Place> second_drivers_;
};

/// "boolean", or as in "unsigned word[8]".
[[nodiscard]] std::string type_text(std::size_t width, bool is_signed);

}  // namespace hs::words
