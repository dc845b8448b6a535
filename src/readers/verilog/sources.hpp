#pragma once

#include <memory>
#include <string>
#include <vector>

#include "readers/verilog/options.hpp"
#include "readers/verilog/outline.hpp"

namespace hs::verilog {

/// All that makes one design.
struct Sources {
  /// Its modules count only where others use them.
  [[nodiscard]] bool is_library(std::size_t file) const { return file + libraries >= files.size(); }

  Files files;
  std::size_t libraries = 0;  ///< They come last.
  std::string top;            ///< Empty if the design is to show it.
  std::vector<std::pair<std::string, std::string>> parameters;
  VerilogOptions options;  ///< With what the file lists add.
  hs::Sources lists;
};

/// The name and the value, which is `otherwise` if there is none, of NAME=VALUE.
[[nodiscard]] std::pair<std::string, std::string> name_and_value(const std::string& text,
                                                                 const std::string& otherwise = {});

/// The designs that the files and the file lists stand for: one, or one for each top, file or side of a `vs`.
/// Throws InputError.
[[nodiscard]] std::vector<Sources> designs_in(const std::vector<std::shared_ptr<const Source>>& texts,
                                              VerilogOptions options);

}  // namespace hs::verilog
