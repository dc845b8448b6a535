#pragma once

#include <map>
#include <set>

#include "readers/verilog/sources.hpp"
#include "readers/words/word_netlist.hpp"

namespace hs::verilog {

struct Declaration {
  bool is_signed = false;
  words::Place place;
};

/// The sign and the place of each signal, from the text, for where Yosys leaves them out: its slang does for every
/// wire.
class Declarations {
public:
  Declarations(const Files& files, std::string top);

  /// For a name in the flat design. Unsigned and without a place if it is not found.
  [[nodiscard]] Declaration of(const std::string& name) const;

private:
  struct Unit {
    std::map<std::string, Declaration> names;
    /// From each name before a bracket to what stands before that: for an instance, its module.
    std::multimap<std::string, std::string> instances;
  };

  void scan(const Source& file);

  std::string top_;
  std::map<std::string, Unit> units_;
  std::set<std::string, std::less<>> signed_types_{"signed", "integer", "int", "byte", "shortint", "longint"};
};

}  // namespace hs::verilog
