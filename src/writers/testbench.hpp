#pragma once

#include "logic/result.hpp"

namespace hs {

/// Throws InputError unless every model is a Verilog design.
void expect_verilog(const Problem& problem);

/// A Verilog bench with an instance for each run. It starts the registers that have no initial value as the run does,
/// drives the ports, and prints the signals that decide the verdict.
[[nodiscard]] std::string test_bench(const Problem& problem, const Result& result);

}  // namespace hs
