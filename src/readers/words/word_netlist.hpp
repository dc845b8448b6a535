#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"

/// A design as cells on words, which is what the readers of Verilog and BTOR2 have in common.
namespace hs::words {

/// One bit of a wire.
using Net = std::uint32_t;
/// Least significant first.
using Nets = std::vector<Net>;

inline constexpr Net kZero = 0;
inline constexpr Net kOne = 1;
/// Any value, afresh at each use and each step.
inline constexpr Net kUndefined = 2;

/// A file and a line, from 1. The line is 0 if it is not known.
struct Place {
  [[nodiscard]] std::string text() const { return line == 0 ? file : file + ":" + std::to_string(line); }

  std::string file;
  std::size_t line = 0;
};

// clang-format off
/// Unless it says otherwise, an operation extends `a` and `b` to a common width, and cuts the result to that of `y`.
enum class Operation : std::uint8_t {
  // Each bit of `y` reads only the same bit of the operands.
  Copy, Not, And, Or, Xor, Xnor,
  Choose,  ///< `b` where `select` is true, else `a`. `select` has one bit, or one for each bit.
  Cases,   ///< The word of `b` that belongs to the last true bit of `select`, else `a`.
  Latch,   ///< `a`, if `select` is `b` always; anything else is refused.
  // Each bit of `y` reads all.
  Negate, Add, Subtract, Multiply, Power,
  Divide, Remainder, FloorDivide, FloorRemainder,  ///< Undefined where `b` is zero.
  Equal, Unequal, Less, AtMost, Greater, AtLeast,
  AllOf, AnyOf, NoneOf, Parity, EvenParity, Both, Either,
  ShiftLeft, ShiftRight, ShiftRightKeepingSign,  ///< By an unsigned `b`.
  Shift,        ///< To the right, or for a negative `b` to the left.
  Part,         ///< The same, but bits outside `a` are undefined.
  Pick,         ///< The word of `a` with the index `select`.
  Spread,       ///< `a` at that index, and zero elsewhere.
  Read,         ///< The word of `memory` at the address `a`; undefined outside it.
  FirstStep,
  Unsupported,
};
// clang-format on

struct Cell {
  Operation operation = Operation::Copy;
  Nets y;
  Nets a;
  Nets b{};
  Nets select{};
  bool a_signed = false;
  bool b_signed = false;
  std::uint32_t memory = 0;
  Place place{};
};

/// A net, or its inverse.
struct Sense {
  Net net = kZero;
  bool inverted = false;
};

struct Register {
  /// While `when` is true, the register shows and takes `value`, whatever the clock does.
  struct Override {
    std::vector<Sense> when;  ///< One, or one for each bit.
    Nets value;
  };

  Nets q;
  Nets d;
  std::optional<Sense> clock{};  ///< Without one it takes every step.
  std::optional<Sense> enable{};
  std::vector<Override> overrides{};  ///< The last is the strongest.
  Place place{};
};

struct Memory {
  struct Write {
    Nets address;
    Nets data;
    Nets enable;
    std::optional<Sense> clock;
    std::vector<bool> beats;  ///< The earlier writes that it has priority over. Any other clash is undefined.
    Place place;
  };
  struct Contents {
    Nets address;
    Nets data;  ///< Any number of words.
    Nets enable;
  };

  std::string name;
  std::size_t width = 1;
  std::size_t size = 0;
  std::int64_t offset = 0;
  bool is_signed = false;
  std::vector<Write> writes;
  std::vector<Contents> initial;
  Place place;
};

struct Wire {
  enum class Kind : std::uint8_t { Hidden, Named, Input, Output, Parameter };

  std::string name;
  Kind kind = Kind::Hidden;
  Nets nets;
  bool is_signed = false;
  int offset = 0;
  bool counts_down = false;  ///< The most significant bit has the least index.
  Nets initial{};            ///< Constants, if it has any.
  Place place{};
};

struct Netlist {
  /// Throws InputError past the limit.
  Nets fresh(std::size_t width);
  [[noreturn]] void refuse(const std::string& message, const Place& place) const;

  Net size = kUndefined + 1;
  std::vector<Wire> wires;
  std::vector<Cell> cells;
  std::vector<Register> registers;
  std::vector<Memory> memories;
  /// An enable and a condition. Where the first holds the second does: always, or infinitely often.
  std::vector<std::pair<Net, Net>> assumptions;
  std::vector<std::pair<Net, Net>> fairness;
  std::vector<std::pair<Nets, Nets>> starts_as;  ///< Registers, and what they equal at the first step.
  std::map<std::string, Value> constants;
  std::string path;
};

/// The model with the design's inputs and assumptions; the rest is added on demand. Throws InputError.
[[nodiscard]] Model model_of(Netlist netlist);

}  // namespace hs::words
