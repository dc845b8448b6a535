#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/budget.hpp"

namespace hs {

struct Finished {
  /// It ended by a signal that a terminal or a job system sends to a whole group of processes.
  [[nodiscard]] bool was_interrupted() const;

  int status = 0;       ///< The exit status, or 128 plus the signal that ended it.
  bool killed = false;  ///< The budget ran out first.
  std::string output;
  std::string errors;
  double seconds = 0;
  double peak_mebibytes = 0;
};

/// Runs a program found on PATH, without a shell, in a directory. Nothing if there is no such program.
[[nodiscard]] std::optional<Finished> run_program(const std::vector<std::string>& command, const Budget& budget = {},
                                                  const std::string& directory = ".");

}  // namespace hs
