#pragma once

#include "logic/result.hpp"

namespace hs {

/// For reports: gives the problem's designs all their ports and registers, and the result's runs values for them.
/// What the check could not see starts at zero. The problem cannot be checked afterwards.
void show_whole_designs(Problem& problem, Result& result);

}  // namespace hs
