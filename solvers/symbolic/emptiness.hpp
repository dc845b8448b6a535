#pragma once

#include "base/budget.hpp"
#include "composition.hpp"

namespace hs {

/// Which answer the caller expects, or needs from this search; it only shifts the effort.
enum class Emphasis { Lasso, Balanced, Proof };

/// A fair lasso of the system; nothing if there is none. Complete, and symbolic throughout.
///
/// After a reduction, three methods take turns on growing slices of time: SAT at growing depth, PDR with k-liveness,
/// and decision diagrams. Throws Interrupted.
[[nodiscard]] std::optional<Trace> find_fair_lasso(const RankedSystem& ranked, const Budget& budget,
                                                   Emphasis emphasis = Emphasis::Balanced);

/// Finishes the composition and does the same, giving a lasso for each of the traces `from` up to `to`.
[[nodiscard]] std::optional<std::vector<Trace>> find_traces(Composition& composition, std::size_t from, std::size_t to,
                                                            const Budget& budget,
                                                            Emphasis emphasis = Emphasis::Balanced);

/// `prefix`, then `rest`, which starts where it ends.
[[nodiscard]] Trace concatenate(Trace prefix, const Trace& rest);

}  // namespace hs
