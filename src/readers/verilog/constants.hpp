#pragma once

#include "readers/verilog/elaborated.hpp"

namespace hs::verilog {

/// Lets formulas name the constants. A bare name means what it would in the top module. One that is unknown there may
/// mean a constant of a package or an enumeration constant, if all of that name have one value.
void add_constants(const Elaborated& design, Model& model);

}  // namespace hs::verilog
