#pragma once

#include <map>

#include "readers/verilog/sources.hpp"
#include "readers/words/word_netlist.hpp"

namespace hs::verilog {

/// The place of each signal, from the text, for where Yosys leaves it out: its slang does for every wire.
class Declarations {
public:
  Declarations(const Files& files, std::string top);

  /// For a name in the flat design. Empty if it is not found.
  [[nodiscard]] words::Place place_of(const std::string& name) const;

private:
  struct Unit {
    std::map<std::string, words::Place> names;
    /// From each name before a bracket to what stands before that: for an instance, its module.
    std::multimap<std::string, std::string> instances;
  };

  void scan(const Outline& file);

  std::string top_;
  std::map<std::string, Unit> units_;
};

}  // namespace hs::verilog
