#pragma once

#include "readers/verilog/synthesis/storage.hpp"

namespace hs::verilog {

/// The cells, registers and memories that behave as the processes do. What cannot be modelled becomes a remark on the
/// nets that it drives, so it matters only if a property sees it. Throws InputError and Interrupted.
[[nodiscard]] words::Netlist synthesise(const Elaborated& design, const FileFinder& find_file, const std::string& path,
                                        const Budget& budget);

}  // namespace hs::verilog
