#pragma once

#include "logic/problem.hpp"

namespace hs {

/// The asynchronous alternating Büchi automaton of the body, for Graphviz.
///
/// Its states are those that the engines use: an operator in a polarity, at rest or in the middle of its step. In a
/// step each trace moves in turn until it arrives, which further branches of the automaton check.
[[nodiscard]] std::string automaton_dot(Problem problem);

}  // namespace hs
