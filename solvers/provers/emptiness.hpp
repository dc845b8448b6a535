#pragma once

#include "provers/subject.hpp"

namespace hs {

/// Races the provers on whether a product has a fair lasso. Gives nothing, or throws TooLarge, if all give up. Throws
/// Interrupted, and InternalError if a proof fails its check.
[[nodiscard]] std::optional<Emptiness> run_provers(const OrderedSystem& product, const Strategy& strategy,
                                                   const Hints& hints, const Budget& budget);
/// The same without hints, and always with TooLarge.
[[nodiscard]] Emptiness find_fair_lasso(const OrderedSystem& product, const Strategy& strategy, const Budget& budget);

/// A lasso for each of some traces, or else there are none.
struct FoundTraces {
  std::optional<std::vector<Trace>> traces;
  std::shared_ptr<const Certificate> certificate;
  Credit credit;
};

/// Finishes the composition and searches it, for the traces `from` up to `to`.
[[nodiscard]] FoundTraces find_traces(Composition& composition, std::size_t from, std::size_t to, const Budget& budget,
                                      const Strategy& strategy = {});

/// An infinite fair trace of the model, on which the `observed` signals repeat; nothing if it has none.
[[nodiscard]] std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget);

}  // namespace hs
