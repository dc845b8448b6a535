#pragma once

#include <optional>
#include <string_view>

#include "readers/words/word_netlist.hpp"

namespace hs::btor2 {

/// Builds the operators of BTOR2, which are SMT-LIB's, from cells.
class Operators {
public:
  explicit Operators(words::Netlist& netlist) : netlist_(netlist) {}

  /// How many operands of one width the operator takes; 0 if it is not of that kind.
  static std::size_t arity(std::string_view name);
  /// `b` is empty for a unary operator.
  words::Nets apply(std::string_view name, const words::Nets& a, const words::Nets& b);

  words::Nets cell(words::Operation operation, std::size_t width, const words::Nets& a, const words::Nets& b = {},
                   bool is_signed = false);
  words::Nets choose(const words::Nets& select, const words::Nets& high, const words::Nets& low);
  /// Pick or Spread.
  words::Nets indexed(words::Operation operation, std::size_t width, const words::Nets& a, const words::Nets& index);

  Place place;

private:
  words::Nets divide(std::string_view name, const words::Nets& a, const words::Nets& b);
  words::Nets overflows(std::string_view name, const words::Nets& a, const words::Nets& b);
  words::Nets rotate(bool left, words::Nets a, const words::Nets& b);

  words::Netlist& netlist_;
};

}  // namespace hs::btor2
