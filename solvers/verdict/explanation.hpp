#pragma once

#include "engines/engines.hpp"

namespace hs {

/// Makes the traces of a result easier to understand. `worked`: the seconds that it took to find them.
void explain(Race& race, const Problem& problem, const Settings& settings, const Decision& decision, double worked,
             Result& result);

}  // namespace hs
