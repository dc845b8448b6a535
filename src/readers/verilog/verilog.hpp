#pragma once

#include "base/budget.hpp"
#include "model/model.hpp"

namespace hs {

/// Reads Verilog by running Yosys, which flattens it to gates and flip-flops. One step is one clock cycle.
/// With an empty `top`, Yosys picks the top module.
[[nodiscard]] Model read_verilog(const Source& source, const std::string& top, const Budget& budget,
                                 Warnings& warnings);

}  // namespace hs
