#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "readers/words/word_netlist.hpp"

/// The text form of Yosys's netlists. Unlike its JSON, it keeps each assignment, so a second driver shows.
namespace hs::rtlil {

using Texts = std::map<std::string_view, std::string_view>;

/// A wire, a memory or a cell. Its views point into the text.
struct Item {
  [[nodiscard]] std::int64_t number(std::string_view option, std::int64_t otherwise = 0) const;

  std::string_view name;
  std::string_view type;  ///< Of a cell.
  Texts attributes;
  Texts options;  ///< Such as "width", or the parameters of a cell.
  std::map<std::string_view, words::Nets> ports;
  words::Nets nets;  ///< Of a wire.
};

struct Module {
  std::string_view name;
  std::vector<Item> wires;
  std::vector<Item> memories;
  std::vector<Item> cells;
  std::vector<std::pair<words::Nets, words::Nets>> connections;  ///< What is driven, then by what.
};

/// The module that is marked as the top, whose nets it takes from `netlist`. Throws InputError.
[[nodiscard]] Module parse_top(std::string_view text, words::Netlist& netlist);

/// The bits of a constant, such as 4'01xz or 17.
[[nodiscard]] words::Nets constant(std::string_view text);
/// The contents of a string.
[[nodiscard]] std::string unquoted(std::string_view text);

}  // namespace hs::rtlil
