#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "model/place.hpp"
#include "readers/words/word_netlist.hpp"

/// The tree that Yosys's own parser prints, before any elaboration.
namespace hs::verilog::parse_tree {

struct Node {
  /// For a word such as `signed` or `input`.
  [[nodiscard]] bool is(std::string_view flag) const;
  /// Throws InputError if there is none.
  const Node& operator[](std::size_t index) const;

  std::string kind;  ///< As in "WIRE".
  std::string name;
  std::string flags;
  words::Nets bits;
  std::size_t port = 0;  ///< From 1.
  Place place;           ///< Its own, or that of something near.
  std::vector<Node> children;
  std::map<std::string, Node> attributes;
};

struct Dump {
  std::map<std::string, Node> modules;
  /// By module: the first statement that waits, which the parser drops without a trace.
  std::map<std::string, Place> waits;
  bool has_delays = false;
};

/// From the name of a file in the log, and a line, to the user's own.
using Locator = std::function<Place(const std::string&, std::size_t)>;

/// Reads the log of `read_verilog -defer -ppdump -dump_ast1`. Throws InputError.
[[nodiscard]] Dump read_dump(std::string_view log, const Locator& locate);

}  // namespace hs::verilog::parse_tree
