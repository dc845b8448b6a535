#pragma once

#include <functional>
#include <set>

#include "base/budget.hpp"
#include "readers/verilog/elaborated.hpp"
#include "readers/words/builder.hpp"

namespace hs::verilog {

/// Gives the file that `$readmemh` names at a place; null if there is none.
using FileFinder = std::function<std::shared_ptr<const Source>(const std::string& name, const Place& place)>;

/// Where a variable lies in the netlist.
struct Location {
  Net first = words::kZero;  ///< Its bits follow. Zero if it has no nets.
  std::optional<std::size_t> memory{};
  bool changes = false;  ///< After the start.
};

/// What all the processes of a design run on.
struct Storage {
  Storage(const Elaborated& elaborated, const Budget& limit, FileFinder finder = {})
      : design(elaborated), budget(limit), find_file(std::move(finder)), builder(netlist) {}

  const Elaborated& design;
  const Budget& budget;
  FileFinder find_file;
  words::Netlist netlist;
  words::Builder builder;
  std::vector<Location> locations;  ///< By variable; none while only constants are evaluated.
  /// The arrays that turned out to be used as no memory can be.
  std::set<std::size_t> unfit;
};

}  // namespace hs::verilog
