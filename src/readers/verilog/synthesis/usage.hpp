#pragma once

#include <set>

#include "readers/verilog/elaborated.hpp"

namespace hs::verilog {

/// The variables that a statement names, whichever of its branches run.
struct Usage {
  Usage(const Elaborated& design, const Statement& statement);

  std::set<std::size_t> named;     ///< In the statement itself, not in the functions that it calls.
  std::set<std::size_t> blocking;  ///< The targets of blocking assignments, in functions too.
  std::set<std::size_t> assigned;  ///< Those of any assignment.
  bool assumes = false;
};

/// The variable that selects and members are taken from; null if it is something else.
[[nodiscard]] const Expression* root_of(const Expression& expression);

}  // namespace hs::verilog
