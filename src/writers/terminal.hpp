#pragma once

#include "logic/result.hpp"
#include "model/census.hpp"

namespace hs {

struct Terminal {
  std::size_t width = 100;
  bool colour = false;
};

/// The verdict on the first line, then why: the traces side by side, lined up by stutter segment.
[[nodiscard]] std::string describe(const Problem& problem, const Result& result, const Terminal& terminal);
/// How a property by name was read, and on the last line its formula.
[[nodiscard]] std::string describe_property(const Problem& problem, const Terminal& terminal);
[[nodiscard]] std::string describe_statistics(const Problem& problem, const Result& result);
/// The ports and registers of a model that has a design.
[[nodiscard]] std::string describe_design(const Model& model);
[[nodiscard]] std::string describe(const Model& model, const Census& census, const Terminal& terminal);

/// As in "pdr on lock-step: stopped at frame 12".
[[nodiscard]] std::string describe_method(const MethodReport& report);

}  // namespace hs
