#include "readers/verilog/indices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs::verilog {
namespace {

using rtlil::Item;
using words::Net;
using words::Nets;

constexpr std::string_view kMark = "hyperstride_index";
constexpr std::string_view kToRegisters = "$mem2reg_";
constexpr std::string_view kCases = "$procmux$";

bool is_type(std::string_view token) {
  static const std::set<std::string_view> types{"reg", "wire", "logic",    "bit",     "integer", "input",
                                                "int", "byte", "shortint", "longint", "output"};
  return types.contains(token);
}

class Rewriter {
public:
  explicit Rewriter(const Outline& file) : text_(file.text()), tokens_(file.tokens) {}

  std::string run() {
    std::string result;
    std::size_t copied = 0;
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      if (follow_declarations(at) || !is_access(at)) continue;
      result += text_.substr(copied, start(at) - copied);
      result += access(at);
      copied = start(at) + 1;
    }
    return result.append(text_.substr(copied));
  }

private:
  struct Array {
    std::size_t dimensions;
    bool from_zero;  ///< It has one dimension, so that no index out of range is that of a word.
  };

  [[nodiscard]] std::size_t start(std::size_t at) const { return tokens_[at].data() - text_.data(); }
  [[nodiscard]] bool is(std::size_t at, std::string_view token) const {
    return at < tokens_.size() && tokens_[at] == token;
  }

  /// The end of the tokens if it is never closed.
  [[nodiscard]] std::size_t closing(std::size_t at) const {
    for (int depth = 0; at < tokens_.size(); ++at) {
      depth += is(at, "[") ? 1 : is(at, "]") ? -1 : 0;
      if (depth == 0) break;
    }
    return at;
  }

  /// True iff the token is a name that is being declared.
  bool follow_declarations(std::size_t at) {
    const std::string_view token = tokens_[at];
    depth_ += token == "(" || token == "[" || token == "{" ? 1 : token == ")" || token == "]" || token == "}" ? -1 : 0;
    if (token == "endmodule") arrays_.clear();
    if (is_type(token) && !is(at + 1, "'")) {
      declaring_at_ = depth_;
      in_value_ = false;
    }
    if (token == ";" || depth_ < declaring_at_) declaring_at_ = -1;
    if (depth_ != declaring_at_) return false;
    in_value_ = token == "=" || (in_value_ && token != ",");
    if (in_value_ || !is_identifier(token)) return false;
    std::size_t count = 0;
    std::size_t next = at + 1;
    for (; is(next, "["); next = closing(next) + 1) ++count;
    if (is(next, ";") || is(next, ",") || is(next, "=") || is(next, ")")) {
      const std::size_t close = closing(at + 1);
      const bool from_zero =
          count == 1 && ((is(at + 2, "0") && is(at + 3, ":")) || (is(close - 2, ":") && is(close - 1, "0")));
      arrays_[token] = {count, from_zero};
    }
    return true;
  }

  [[nodiscard]] bool is_access(std::size_t at) const {
    const auto found = arrays_.find(tokens_[at]);
    return found != arrays_.end() && found->second.dimensions > 0 && is(at + 1, "[") &&
           closing(at + 1) < tokens_.size() && !is(at - 1, ".");
  }

  /// The name at `at` with its indices. Leaves `at` on their last bracket.
  std::string access(std::size_t& at) const {
    const std::string_view name = tokens_[at];
    const auto [count, from_zero] = arrays_.at(name);
    std::string text(name);
    for (std::size_t dimension = 1; dimension <= count && is(at + 1, "["); ++dimension) {
      const std::size_t open = at + 1;
      const std::size_t close = closing(open);
      if (close == tokens_.size()) break;
      const std::string_view written = text_.substr(start(at) + 1, start(close) - start(at));
      const std::string index = expression(open + 1, close);
      const bool is_number = close == open + 2 && is_digit(index[0]) && from_zero;
      text += std::string(std::count(written.begin(), written.end(), '\n'), '\n');
      // This keeps the width in which the index is computed, and sends a negative one far away.
      const std::string wide = fmt::format("$unsigned({0}) | (* {1} *) {{15'b0, ({0}) < 1'sb0, 32'b0}}", index, kMark);
      text += is_number   ? fmt::format("[{}]", index)
              : from_zero ? fmt::format("[{}]", wide)
                          : fmt::format(
                                "[(({0}) >= $low({1}, {2}) && ({0}) <= $high({1}, {2}) ? ({0}) : 48'h1000001) | "
                                "(* {3} *) 48'b0]",
                                wide, name, dimension, kMark);
      at = close;
    }
    return text;
  }

  /// The tokens on one line, without comments.
  [[nodiscard]] std::string expression(std::size_t at, std::size_t end) const {
    std::string text;
    for (; at < end; ++at) {
      if (!text.empty() && start(at) > start(at - 1) + tokens_[at - 1].size()) text += ' ';
      text += is_access(at) ? access(at) : std::string(tokens_[at]);
    }
    return text;
  }

  std::string_view text_;
  const std::vector<std::string_view>& tokens_;
  std::map<std::string_view, Array> arrays_;
  int depth_ = 0;
  int declaring_at_ = -1;
  bool in_value_ = false;
};

/// The wires that Yosys made, by their lowest net.
class Temporaries {
public:
  explicit Temporaries(const rtlil::Module& module) {
    for (const Item& wire : module.wires) {
      if (!wire.nets.empty() && wire.name[0] == '$') names[wire.nets[0]] = wire.name;
    }
  }

  [[nodiscard]] bool is_from(std::string_view pass, Net net) const {
    return names.contains(net) && names.at(net).find(pass) != std::string_view::npos;
  }

  std::map<Net, std::string_view> names;
};

/// By their lowest net: the marked indices, the sums and products that make one index of several, and cut copies.
std::map<Net, Nets> whole_indices(const rtlil::Module& module, const Temporaries& wires) {
  std::map<Net, Nets> indices;
  const auto is_index = [&](const Nets& nets) { return !nets.empty() && indices.contains(nets[0]); };
  const std::string mark = fmt::format("\\{}", kMark);
  for (bool grown = true; std::exchange(grown, false);) {
    for (const Item& cell : module.cells) {
      const bool combines = (cell.type == "$add" || cell.type == "$sub" || cell.type == "$mul") &&
                            (is_index(cell.ports.at("A")) || is_index(cell.ports.at("B")));
      if (combines || cell.attributes.contains(mark))
        grown = indices.emplace(cell.ports.at("Y").at(0), cell.ports.at("Y")).second || grown;
    }
    for (const auto& [driven, value] : module.connections) {
      if (is_index(value) && wires.is_from(kToRegisters, driven[0]))
        grown = indices.emplace(driven[0], indices.at(value[0])).second || grown;
    }
  }
  return indices;
}

/// The arrays whose address can be something other than a whole index.
std::vector<std::string> still_cut(const rtlil::Module& module, const Temporaries& wires,
                                   const std::map<Net, Nets>& indices) {
  std::map<Net, std::vector<Net>> sources;
  for (const auto& [driven, value] : module.connections) {
    if (!driven.empty()) sources[driven[0]].push_back(value[0]);
  }
  for (const Item& cell : module.cells) {
    if (cell.type != "$mux" && cell.type != "$pmux") continue;
    const Nets& y = cell.ports.at("Y");
    for (const char* port : {"A", "B"}) {
      const Nets& choices = cell.ports.at(port);
      for (std::size_t i = 0; !y.empty() && i < choices.size(); i += y.size()) sources[y[0]].push_back(choices[i]);
    }
  }

  std::vector<std::string> cut;
  for (const auto& [address, name] : wires.names) {
    if (!wires.is_from(kToRegisters, address) || name.find("_ADDR") == std::string_view::npos) continue;
    const std::string_view own = name.substr(name.find('\\', name.find(kToRegisters)) + 1);
    std::set<Net> seen;
    for (std::vector<Net> pending{address}; !pending.empty();) {
      const Net net = pending.back();
      pending.pop_back();
      if (net <= words::kUndefined || indices.contains(net) || !seen.insert(net).second) continue;
      if (sources.contains(net)) {
        append(pending, sources.at(net));
      } else if (!wires.is_from(kToRegisters, net)) {
        cut.emplace_back(own.substr(0, own.find('$')));
      }
    }
  }
  sort_unique(cut);
  return cut;
}

}  // namespace

std::string with_whole_indices(const Outline& file) { return Rewriter(file).run(); }

std::vector<std::string> restore_indices(rtlil::Module& module, words::Netlist& netlist) {
  const Temporaries wires(module);
  const std::map<Net, Nets> indices = whole_indices(module, wires);
  for (Item& cell : module.cells) {
    if (cell.type != "$eq" || cell.name.find(kCases) == std::string_view::npos) continue;
    Nets& compared = cell.ports.at("A");
    if (!compared.empty() && indices.contains(compared[0])) compared = indices.at(compared[0]);
  }
  for (auto& [driven, value] : module.connections) {
    // A comparison of one bit with 1 is the bit itself.
    if (driven.empty() || !indices.contains(value[0]) || !wires.is_from(kCases, driven[0])) continue;
    const Nets equal = netlist.fresh(1);
    netlist.cells.push_back({words::Operation::Equal, equal, indices.at(value[0]), {words::kOne}});
    value = equal;
  }
  return still_cut(module, wires, indices);
}

}  // namespace hs::verilog
