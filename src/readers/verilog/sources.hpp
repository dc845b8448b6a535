#pragma once

#include <memory>
#include <string>
#include <vector>

#include "readers/verilog/options.hpp"
#include "readers/verilog/outline.hpp"

namespace hs::verilog {

/// All that makes one design.
struct Sources {
  Files files;
  std::string top;         ///< Empty if Yosys is to pick it.
  VerilogOptions options;  ///< With what the file lists add.
};

/// The designs that the files and the file lists stand for: one, one for each top, or one for each file.
/// Throws InputError.
[[nodiscard]] std::vector<Sources> designs_in(const std::vector<std::shared_ptr<const Source>>& texts,
                                              VerilogOptions options);

}  // namespace hs::verilog
