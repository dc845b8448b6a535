#pragma once

#include <map>

#include "logic/result.hpp"

namespace hs {

struct SavedTrace {
  std::vector<std::map<std::string, Reading>> states;
  std::optional<Position> loop;
};

/// The part of a stored `--json` result that can be replayed.
struct SavedResult {
  Verdict verdict = Verdict::Unknown;
  std::map<std::string, SavedTrace> traces;
  std::string setup{};  ///< As JSON; empty if it has none.
  std::string formula{};
};

/// Throws InputError if it is malformed, of a later format version, or has no traces.
[[nodiscard]] SavedResult read_saved_result(const Source& source);

}  // namespace hs
