#pragma once

#include "base/budget.hpp"
#include "model/model.hpp"
#include "readers/verilog/sources.hpp"

namespace hs {

/// Reads Verilog by running Yosys, which flattens it to cells on words. One step is one clock cycle.
[[nodiscard]] Model read_verilog(const verilog::Sources& sources, const Budget& budget, Warnings& warnings);

}  // namespace hs
