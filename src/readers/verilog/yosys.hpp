#pragma once

#include "base/budget.hpp"
#include "readers/verilog/elaborated.hpp"
#include "readers/verilog/stage.hpp"

namespace hs::verilog {

struct Reading {
  Elaborated design;
  std::string reader;  ///< As in "slang, in Yosys 0.69".
};

/// Has a Yosys parse the files: by slang where it has that and slang accepts them, and else by its own parser.
/// Throws InputError and Interrupted.
[[nodiscard]] Reading elaborate(const Sources& sources, const Stage& stage, const Budget& budget, Warnings& warnings);

}  // namespace hs::verilog
