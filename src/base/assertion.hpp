#pragma once

#include "base/diagnostic.hpp"

namespace hs {

/// Asserts a condition that a verdict rests on. It is checked in every build, and a failure is never a verdict.
inline void ensure(bool condition, const char* otherwise) {
  if (!condition) throw InternalError(otherwise);
}

}  // namespace hs
