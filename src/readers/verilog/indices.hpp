#pragma once

#include <string>

#include "readers/verilog/outline.hpp"
#include "readers/verilog/rtlil.hpp"

/// Yosys's own reader lets an index out of range name some word. It cuts the index where it replaces a memory by
/// registers, drops its sign, and lets one dimension run over into the next. So each index is made wide and marked in
/// the text, and the comparisons that Yosys cuts are made whole again in the netlist.
namespace hs::verilog {

/// The same lines, with each index into an array that the text declares written out in full.
[[nodiscard]] std::string with_whole_indices(const Outline& file);

/// Mends the netlist of such a text. Returns the memories that still have a cut index, as one inside a macro is.
[[nodiscard]] std::vector<std::string> restore_indices(rtlil::Module& module, words::Netlist& netlist);

}  // namespace hs::verilog
