#include "readers/verilog/rtlil.hpp"

#include <algorithm>
#include <charconv>
#include <unordered_map>
#include <utility>

#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs::rtlil {
namespace {

using words::Nets;

std::int64_t integer(std::string_view text) {
  std::int64_t value = 0;
  std::from_chars(text.begin(), text.end(), value);
  return value;
}

class Parser {
public:
  Parser(std::string_view text, words::Netlist& netlist) : text_(text), netlist_(netlist) {}

  Module parse() {
    bool inside = false;
    Texts attributes;
    while (next_line()) {
      const std::string_view keyword = take();
      if (keyword == "attribute") {
        const std::string_view name = take();
        attributes[name] = line_;
        continue;
      }
      Item item{{}, {}, std::exchange(attributes, {}), {}, {}, {}};
      if (keyword == "module") {
        inside = item.attributes.contains("\\top");
        if (inside) module_.name = take();
      } else if (inside && keyword == "end") {
        return std::move(module_);
      } else if (inside) {
        statement(keyword, std::move(item));
      }
    }
    throw InputError("Yosys found no top module; name one with --top", netlist_.path);
  }

private:
  bool next_line() {
    if (text_.empty()) return false;
    line_ = text_.substr(0, text_.find('\n'));
    text_.remove_prefix(std::min(line_.size() + 1, text_.size()));
    skip_blanks();
    return true;
  }

  void skip_blanks() { line_.remove_prefix(std::min(line_.find_first_not_of(' '), line_.size())); }

  std::string_view take() {
    const std::string_view token = line_.substr(0, line_.find(' '));
    line_.remove_prefix(token.size());
    skip_blanks();
    return token;
  }

  [[noreturn]] void fail() const { throw InputError("cannot read the netlist that Yosys wrote", netlist_.path); }

  Nets signal() {
    const std::string_view token = take();
    if (token.empty()) fail();
    Nets nets;
    if (token == "{") {
      std::vector<Nets> parts;
      while (!line_.starts_with('}')) parts.push_back(signal());
      take();
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) append(nets, *part);
      return nets;
    }
    if (token[0] != '\\' && token[0] != '$') return constant(token);
    const auto wire = wires_.find(token);
    if (wire == wires_.end()) fail();
    const Nets& all = module_.wires[wire->second].nets;
    if (!line_.starts_with('[')) return all;
    const std::string_view range = take().substr(1);
    const std::int64_t high = integer(range);
    const std::int64_t low =
        range.find(':') == std::string_view::npos ? high : integer(range.substr(range.find(':') + 1));
    if (low < 0 || low > high || high >= std::ssize(all)) fail();
    return {all.begin() + low, all.begin() + high + 1};
  }

  void declaration(Item& item) {
    for (item.name = take(); !line_.empty(); item.name = take())
      item.options[item.name] = item.name == "upto" || item.name == "signed" ? "1" : take();
  }

  void cell(Item& item) {
    item.type = take();
    item.name = take();
    for (std::string_view keyword; next_line() && (keyword = take()) != "end";) {
      std::string_view name = take();
      while (!line_.empty() && !name.starts_with('\\') && !name.starts_with('$')) name = take();
      if (keyword == "connect") item.ports[name.substr(1)] = signal();
      if (keyword == "parameter") item.options[name.substr(1)] = line_;
    }
  }

  void statement(std::string_view keyword, Item item) {
    if (keyword == "wire") {
      declaration(item);
      item.nets = netlist_.fresh(item.number("width", 1));
      wires_.emplace(item.name, module_.wires.size());
      module_.wires.push_back(std::move(item));
    } else if (keyword == "memory") {
      declaration(module_.memories.emplace_back(std::move(item)));
    } else if (keyword == "cell") {
      cell(module_.cells.emplace_back(std::move(item)));
    } else if (keyword == "connect") {
      Nets driven = signal();
      module_.connections.emplace_back(std::move(driven), signal());
    } else if (keyword == "process") {
      fail();
    }
  }

  std::string_view text_;
  std::string_view line_;
  words::Netlist& netlist_;
  Module module_;
  std::unordered_map<std::string_view, std::size_t> wires_;
};

}  // namespace

std::int64_t Item::number(std::string_view option, std::int64_t otherwise) const {
  const auto found = options.find(option);
  if (found == options.end()) return otherwise;
  if (found->second.find('\'') == std::string_view::npos) return integer(found->second);
  const Nets bits = constant(found->second);
  std::int64_t value = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(bits.size(), 62); ++i)
    value |= bits[i] == words::kOne ? std::int64_t{1} << i : 0;
  return value;
}

Nets constant(std::string_view text) {
  constexpr std::size_t kIntegerWidth = 32;
  const std::size_t mark = text.find('\'');
  Nets bits;
  if (text.starts_with('"')) {
    const std::string bytes = unquoted(text);
    for (std::size_t i = 0; i < 8 * bytes.size(); ++i)
      bits.push_back(static_cast<unsigned char>(bytes[bytes.size() - 1 - i / 8]) >> i % 8 & 1U);
  } else if (mark == std::string_view::npos) {
    for (std::size_t i = 0; i < kIntegerWidth; ++i) bits.push_back(integer(text) >> i & 1);
  } else {
    for (auto digit = text.rbegin(); *digit != '\'' && *digit != 's'; ++digit)
      bits.push_back(*digit == '0' ? words::kZero : *digit == '1' ? words::kOne : words::kUndefined);
    bits.resize(integer(text), !bits.empty() && bits.back() == words::kUndefined ? words::kUndefined : words::kZero);
  }
  return bits;
}

std::string unquoted(std::string_view text) {
  std::string contents;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    char c = text[at];
    if (c == '\\' && is_digit(text[at + 1])) {
      c = static_cast<char>(std::strtol(std::string(text.substr(at + 1, 3)).c_str(), nullptr, 8));
      at += 3;
    } else if (c == '\\') {
      c = text[++at];
      c = c == 'n' ? '\n' : c == 't' ? '\t' : c;
    }
    contents += c;
  }
  return contents;
}

Module parse_top(std::string_view text, words::Netlist& netlist) { return Parser(text, netlist).parse(); }

}  // namespace hs::rtlil
