#pragma once

#include <string>

#include "composition.hpp"
#include "lasso_query.hpp"

/// The same questions for other solvers. Each is satisfiable, or true, iff there is a counterexample or witness.
namespace hs {

/// DIMACS, or with `quantified` QDIMACS.
[[nodiscard]] std::string export_cnf(const LassoQuery& query, bool quantified);
[[nodiscard]] std::string export_qcir(const LassoQuery& query);
[[nodiscard]] std::string export_smt2(const LassoQuery& query);

/// A fair system in binary AIGER, with one output that can become true iff the system has a fair lasso. That is the
/// liveness-to-safety construction of Biere, Artho and Schuppan. With `reach_only` the output is true as soon as every
/// fairness condition has been met once: the usual safety encoding, which takes for granted that the path goes on.
[[nodiscard]] std::string export_aiger(const System& system, bool reach_only);

}  // namespace hs
