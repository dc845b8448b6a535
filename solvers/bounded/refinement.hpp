#pragma once

#include "alternation/counter_witness.hpp"
#include "bounded/candidates.hpp"

namespace hs {

/// What is made of the function of the candidates that a counter-witness suggests.
enum class Function {
  Ignored,
  Guarded,  ///< It counts where it yields inner traces.
  Trusted,  ///< It counts everywhere. That may lose a counterexample, but the solver need not follow the inner models.
};

/// Makes the candidates beat a counter-witness, and its function.
///
/// Unless that is trusted, each refinement has the form "if these are inner traces, `contested` holds with them". That
/// is true of any real counterexample whatever the inner traces are, so no guess about copying can lose one.
void refine_with(Candidates& candidates, const Query& query, Formula contested, const std::vector<Run>& outer,
                 const CounterWitness& counter_witness, Function function);

}  // namespace hs
