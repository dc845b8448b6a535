#pragma once

#include <functional>

#include "readers/words/word_netlist.hpp"

namespace hs::verilog {

/// Where the words of a file go: from `first` towards `last`, unless it gives addresses itself.
struct LoadRange {
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::size_t words_each = 1;  ///< At one address, which is that of the first dimension.
};

/// Reads a file for `$readmemh` or `$readmemb` (IEEE 1800-2017, 21.4). Passes on each word, with its address and its
/// place among the words there. Throws InputError.
void read_memory_file(const Source& file, bool is_hexadecimal, const LoadRange& range, std::size_t width,
                      const std::function<void(std::int64_t, std::size_t, const words::Nets&)>& store);

}  // namespace hs::verilog
