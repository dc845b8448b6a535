#pragma once

#include <cstddef>

/// What the readers refuse. docs/inputs.md lists these for users.
namespace hs::limits {

inline constexpr std::size_t kFileBytes = std::size_t{256} << 20;
inline constexpr std::size_t kNesting = 10'000;
inline constexpr std::size_t kWordWidth = 4096;
inline constexpr std::size_t kArrayElements = std::size_t{1} << 16;
inline constexpr std::size_t kDeclarations = std::size_t{1} << 20;
inline constexpr std::size_t kModelGates = std::size_t{1} << 25;
inline constexpr std::size_t kMemoryBits = std::size_t{1} << 20;
inline constexpr std::size_t kLogicDepth = 100'000;
inline constexpr std::size_t kTraces = 64;
inline constexpr std::size_t kBound = 100'000;

}  // namespace hs::limits
