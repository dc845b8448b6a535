#pragma once

#include "base/budget.hpp"
#include "check/certificate.hpp"
#include "reduction.hpp"

namespace hs {

/// Which answer the caller expects, or needs from this search; it only shifts the effort.
enum class Emphasis {
  Lasso,
  Balanced,
  Proof,
  Certificate,  ///< Passes over any proof that comes without one.
};

/// Decides whether a system has a fair lasso, symbolically throughout.
///
/// After a reduction, three methods take turns on growing slices of time: SAT at growing depth, PDR with k-liveness,
/// and decision diagrams. It can be interrupted and resumed.
class FairLassoSearch {
public:
  /// The system must outlive the search.
  FairLassoSearch(const RankedSystem& ranked, Emphasis emphasis, const Budget& budget);
  FairLassoSearch(const FairLassoSearch&) = delete;
  FairLassoSearch& operator=(const FairLassoSearch&) = delete;
  ~FairLassoSearch();

  /// Nothing if there is none. Throws Interrupted, and InternalError if a proof fails its check.
  std::optional<Run> run(const Budget& budget);
  /// After `run` gave nothing: the checked proof, or null if the method that won has none.
  [[nodiscard]] const std::shared_ptr<const Certificate>& certificate() const { return certificate_; }

private:
  class Turns;

  const RankedSystem& ranked_;
  Reduction reduction_;
  std::unique_ptr<Turns> turns_;
  std::shared_ptr<const Certificate> certificate_;
};

/// What a lasso of the composition means for each of the traces `from` up to `to`.
[[nodiscard]] std::optional<std::vector<Trace>> traces_of(const Composition& composition,
                                                          const std::optional<Run>& lasso, std::size_t from,
                                                          std::size_t to);

/// Finishes the composition and searches it, giving a lasso for each of the traces `from` up to `to`.
[[nodiscard]] std::optional<std::vector<Trace>> find_traces(Composition& composition, std::size_t from, std::size_t to,
                                                            const Budget& budget,
                                                            Emphasis emphasis = Emphasis::Balanced);

/// An infinite fair trace of the model, on which the `observed` signals repeat; nothing if it has none.
[[nodiscard]] std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget);

}  // namespace hs
