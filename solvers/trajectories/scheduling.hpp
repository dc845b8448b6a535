#pragma once

#include "methods/answer.hpp"

/// The methods for a problem with `trajectories`. The query is that of the problem.
namespace hs {

/// Lassos at growing bounds, each tried against all trajectories.
[[nodiscard]] Answer search_trajectories(Query query, const Trajectories& trajectories, std::optional<Position> last,
                                         const Budget& budget, Progress& progress);

/// By a scheduler or by the problem's approximation; if the trajectories go with the only block, by a fair cycle.
[[nodiscard]] Answer decide_trajectories(const Query& query, const std::shared_ptr<const Trajectories>& trajectories,
                                         const Strategy& strategy, const Budget& budget);

/// Whether lassos of the first block are a counterexample or witness. Nothing if the prefix alternates too often.
/// They must close on what `watched_in` reads.
[[nodiscard]] std::optional<bool> settles_trajectories(const Trajectories& trajectories, const std::vector<Run>& lassos,
                                                       const Budget& budget);

/// A formula of the query that reads all that its goal and the true sentence do.
[[nodiscard]] Formula watched_in(Query& query, const Trajectories& trajectories);

}  // namespace hs
