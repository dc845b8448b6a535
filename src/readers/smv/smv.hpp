#pragma once

#include "readers/model_file.hpp"

namespace hs {

/// Reads the finite-state language of NuSMV 2.7.
/// `with_specifications` also prepares the file's own properties, which can add symbols and latches to the model.
[[nodiscard]] ModelFile read_smv(const std::shared_ptr<const Source>& source, bool with_specifications,
                                 Warnings& warnings);

}  // namespace hs
