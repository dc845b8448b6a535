#pragma once

#include "base/budget.hpp"
#include "composition.hpp"

namespace hs {

/// Requires any formula of the general logic in a composition of fixed lassos and one trace of a model.
///
/// This is the asynchronous alternating automaton of Bozzelli, Peron and Sánchez, specialised to the lassos. They
/// have finitely many positions, so it is an ordinary alternating automaton on the free trace, with a state for each
/// operator and tuple of positions. Each state is a latch, and Miyano and Hayashi's breakpoints keep untils honest.
void require_on_one_trace(Composition& composition, Formulas& formulas, Formula f, TraceVar free, const Budget& budget);

}  // namespace hs
