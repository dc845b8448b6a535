#pragma once

#include "logic/result.hpp"
#include "verdict/side_check.hpp"

namespace hs {

/// The place of the first quantifier whose model has no trace, if there is one and the time is enough to show it. If it
/// is not, the result gets the reason.
std::optional<std::size_t> first_without_traces(Race& race, const Problem& problem, double seconds, Result& result);

/// After `holds` of a universal sentence: whether any traces meet its premise and its assumptions.
void check_vacuity(Race& race, const Problem& problem, Result& result);

/// After `holds`, which took `worked` seconds.
void check_covers(Race& race, const Problem& problem, double worked, Result& result);

}  // namespace hs
