#pragma once

#include <functional>

#include "readers/verilog/rtlil.hpp"

namespace hs::verilog {

/// Adds the cells of Yosys's library to a netlist that has the module's memories, in order. Throws InputError.
void add_cells(const rtlil::Module& module, const std::function<words::Place(const rtlil::Item&)>& place_of,
               words::Netlist& netlist);

}  // namespace hs::verilog
