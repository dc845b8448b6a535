#pragma once

#include "programs/word_model.hpp"

namespace hs::programs {

/// One way for formulas to hold at some positions.
struct Expansion {
  TermList conditions{};
  Signals later{};      ///< Temporal operators or their negations, each of which asks for something after its step.
  Signals postponed{};  ///< Those untils among them whose goal is not met now.
};

/// All the ways. `condition` gives the term for a formula without temporal operators.
[[nodiscard]] std::vector<Expansion> expand(Terms& terms, const Formulas& formulas, const Signals& obligations,
                                            const std::function<Term(Formula)>& condition);

/// Obligations that can take one step together.
struct Group {
  Step step{};
  TraceSet mentioned = 0;  ///< Those that the step leaves out stay where they are.
  Signals members{};
  Signals after{};  ///< What must hold after the step.
};

/// Those on several traces come first, and of those the innermost.
[[nodiscard]] std::vector<Group> grouped(const Formulas& formulas, Signals later);

}  // namespace hs::programs
