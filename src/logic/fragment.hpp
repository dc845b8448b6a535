#pragma once

#include <string>

#include "logic/problem.hpp"

namespace hs {

enum class Fragment { HyperLtl, SimpleStuttering, BoundedContext, SimpleBounded, General };

[[nodiscard]] const char* name_of(Fragment fragment);

struct Classification {
  Fragment fragment = Fragment::HyperLtl;
  /// For the general fragment, the two operators or the context that put the sentence there.
  std::string cause;
};

/// The smallest fragment that holds the sentence as it is written.
[[nodiscard]] Classification classify(const Problem& problem);

}  // namespace hs
