#pragma once

#include "engines/engines.hpp"

namespace hs {

/// Says whether a proof was checked, and gives its certificate if that is asked for. If the proof has none, another is
/// looked for. `worked`: the seconds that the first took.
void certify(Race& race, const Problem& problem, const Settings& settings, Decision decision, double worked,
             Result& result);

}  // namespace hs
