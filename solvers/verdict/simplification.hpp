#pragma once

#include "methods/answer.hpp"

namespace hs {

/// Traces that meet the goal of a query without alternation, made easier to read: replaced by shorter ones if the
/// bounded search finds any in `seconds`, cut where the goal is settled, and for two runs of one model
/// with few differences, those in `secrets` last to go. Each part gives up after a short time.
[[nodiscard]] Answer simplified(Query query, std::vector<Trace> traces, const std::vector<std::string>& secrets,
                                double seconds, const Budget& budget);

}  // namespace hs
