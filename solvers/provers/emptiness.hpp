#pragma once

#include "base/budget.hpp"
#include "check/certificate.hpp"
#include "passes/reduction.hpp"

namespace hs {

/// Which answer the caller expects, or needs from this search; it only shifts the effort.
enum class Emphasis {
  Lasso,
  Balanced,
  Proof,
  Certificate,  ///< Passes over any proof that comes without one.
  Narrow,       ///< The system follows given runs, so that few states are reachable at each step.
};

/// A fair lasso, or else there is none.
struct Emptiness {
  std::optional<Trace> lasso;
  /// Without a lasso: the checked proof, or null if the method that won has none.
  std::shared_ptr<const Certificate> certificate{};
};

/// Decides whether a system has a fair lasso, symbolically throughout. Throws Interrupted, and InternalError if a proof
/// fails its check.
///
/// After a reduction, SAT at growing depth, PDR with k-liveness, BDDs, random runs and a listing of
/// states compete.
[[nodiscard]] Emptiness find_fair_lasso(const OrderedSystem& ordered, Emphasis emphasis, const Budget& budget);

/// A lasso for each of some traces, or else there are none.
struct FoundTraces {
  std::optional<std::vector<Trace>> traces;
  std::shared_ptr<const Certificate> certificate;
};

/// Finishes the composition and searches it, for the traces `from` up to `to`.
[[nodiscard]] FoundTraces find_traces(Composition& composition, std::size_t from, std::size_t to, const Budget& budget,
                                      Emphasis emphasis = Emphasis::Balanced);

/// An infinite fair trace of the model, on which the `observed` signals repeat; nothing if it has none.
[[nodiscard]] std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget);

}  // namespace hs
