#pragma once

#include "engines/engines.hpp"

namespace hs {

/// For `unknown`: what is large in the cone of influence, and what to try.
void advise(const Race& race, const Problem& problem, const Settings& settings, Result& result);

}  // namespace hs
