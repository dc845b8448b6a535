#pragma once

#include "readers/load.hpp"

namespace hs {

/// Makes a model that a reader gave ready for the engines. It is lowered and gets its resets, and constraints that can
/// never fail are dropped, which leaves most models total. Each fault that a quick proof does not show unreachable gets
/// a warning.
[[nodiscard]] std::shared_ptr<const Model> prepare(Model model, const ReadOptions& options, Warnings& warnings);

/// Reads and prepares model files. A path that is given twice is one model.
[[nodiscard]] Models load_models(const std::vector<std::string>& paths, const ReadOptions& options, Warnings& warnings);

}  // namespace hs
