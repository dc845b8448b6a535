#pragma once

#include <optional>

#include "logic/formula.hpp"

namespace hs {

/// An equivalent formula in which no operator on a single trace has a stutter set (Proposition III.1 of Bozzelli,
/// Peron and Sánchez). A one-trace formula so becomes plain LTL.
[[nodiscard]] Formula destutter_single_traces(Formulas& formulas, Formula formula);

/// A decidable formula in the shape that the exact procedures take.
///
/// Every operator that mentions several traces moves all of them, each trace always under its own entry of `gamma`.
/// Every operator that mentions one trace is plain LTL.
struct Synchronous {
  [[nodiscard]] bool stutters() const;

  Formula formula;
  std::vector<Signals> gamma;  ///< By trace.
};

/// Removes bounded contexts by carrying each trace's offset down to the one-trace formulas. Nothing if the formula
/// is not of a decidable kind. It takes all four decidable fragments, and some sentences that only look general.
[[nodiscard]] std::optional<Synchronous> synchronise(Formulas& formulas, Formula formula, std::size_t traces);

}  // namespace hs
