#include "readers/verilog/parse_tree/dump.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "readers/verilog/outline.hpp"

namespace hs::verilog::parse_tree {
namespace {

constexpr auto npos = std::string_view::npos;

std::vector<std::string_view> sections(std::string_view log, std::string_view opening, std::string_view closing) {
  std::vector<std::string_view> found;
  for (std::size_t at = 0; (at = log.find(opening, at)) != npos;) {
    at += opening.size();
    found.push_back(log.substr(at, log.find(closing, at) - at));
    at += found.back().size();
  }
  return found;
}

class Parser {
public:
  Parser(std::string_view text, const Locator& locate) : text_(text), locate_(locate) {}

  Node node() {
    const std::size_t depth = indentation();
    Node result = described(line().substr(depth));
    while (!text_.empty() && indentation() > depth) {
      if (!text_.substr(indentation()).starts_with("ATTR ")) {
        result.children.push_back(node());
        continue;
      }
      const std::string_view header = line();
      const std::size_t name = header.find_first_of("\\$") + 1;
      result.attributes.emplace(header.substr(name, header.size() - name - 1), node());
    }
    for (const Node& child : result.children) {
      if (!result.place.source) result.place = child.place;
    }
    return result;
  }

private:
  [[nodiscard]] std::size_t indentation() const { return text_.find_first_not_of(' '); }

  /// A string may go on over several lines.
  std::string_view line() {
    std::size_t end = 0;
    for (bool goes_on = true; goes_on;) {
      end = std::min(text_.find('\n', end), text_.size() - 1) + 1;
      const std::string_view next = text_.substr(std::min(text_.find_first_not_of(' ', end), text_.size()));
      goes_on = !next.empty() && !next.starts_with("AST_") && !next.starts_with("ATTR ");
    }
    const std::string_view taken = text_.substr(0, end - 1);
    text_.remove_prefix(end);
    return taken;
  }

  [[nodiscard]] Node described(std::string_view text) const {
    Node result;
    const std::size_t open = text.find(" <");
    const std::size_t close = text.find('>', open);
    if (close == npos) throw InputError("cannot read the tree that Yosys wrote");
    result.kind = text.substr(4, open - 4);
    const std::size_t colon = text.rfind(':', close);
    result.place =
        locate_(std::string(text.substr(open + 2, colon - open - 2)), std::strtoul(&text[colon + 1], nullptr, 10));
    text.remove_prefix(close + 1);
    const std::size_t flags = text.rfind('\'') + 1;
    result.flags = std::string(text.substr(flags)) + " ";
    if (const std::size_t port = result.flags.find(" port="); port != npos)
      result.port = std::strtoul(&result.flags[port + 6], nullptr, 10);
    if (result.kind == "CONSTANT") {
      for (std::size_t at = flags - 1; flags > 1 && text[--at] != '\'';) {
        const char digit = text[at];
        result.bits.push_back(digit == '0'   ? words::kZero
                              : digit == '1' ? words::kOne
                              : digit == 'x' ? words::kUndefined
                                             : words::kFloating);
      }
    } else if (text.starts_with(" str='")) {
      std::string_view name = text.substr(6, flags - 7);
      if (name.starts_with("$abstract")) name.remove_prefix(name.find('\\'));
      result.name = name.substr(name.starts_with('\\') ? 1 : 0);
    }
    return result;
  }

  std::string_view text_;
  const Locator& locate_;
};

/// Whether the `#` at this token makes a statement wait, rather than delay an assignment or give parameters.
bool waits(const std::vector<std::string_view>& tokens, std::size_t at, std::string_view process) {
  static const std::set<std::string_view> before_statements{"begin",  "end",     "else",    "initial",
                                                            "always", "forever", "default", "endcase"};
  const std::string_view last = tokens[at - 1];
  const std::string_view earlier = tokens[at - 2];
  if (last == "=") return earlier != "<" || !process.starts_with("always");
  if (last == "]") return false;
  return !is_identifier(last) || before_statements.contains(last) || earlier == "@" ||
         (earlier == ":" && tokens[at - 3] == "begin");
}

/// Looks in the text, as the preprocessor left it, for what the tree does not show.
void find_dropped(std::string_view text, const Locator& locate, Dump& dump) {
  const Outline file(std::make_shared<const Source>("", std::string(text)));
  const std::vector<std::string_view>& tokens = file.tokens;
  for (const std::string_view comment : file.hiders) {
    if (comment.find("translate_off") == npos ||
        (comment.find("synopsys") == npos && comment.find("synthesis") == npos))
      throw InputError(fmt::format("Yosys's parser does not know '{}'; write 'synthesis translate_off'",
                                   split(comment.substr(2), '\n')[0]));
  }
  struct Open {
    std::string name;
    std::size_t lines_before;
    std::size_t pushed_at;
  };
  std::vector<Open> open{{"", 0, 0}};
  std::string module;
  std::string_view process;
  for (std::size_t i = 0; i + 2 < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    const auto line = [&] { return file.place_of(i).line; };
    const auto here = [&] { return locate(open.back().name, line() - open.back().lines_before); };
    if (token == "`file_push")
      open.push_back({std::string(tokens[i + 1].substr(1, tokens[i + 1].size() - 2)), line(), line()});
    if (token == "`file_pop" && open.size() > 1) {
      open[open.size() - 2].lines_before += line() - open.back().pushed_at + 1;
      open.pop_back();
    }
    if (token == "module" || token == "macromodule") module = tokens[i + 1];
    if (token.starts_with("always") || token == "initial" || token == "task") process = token;
    if (token == "bind" && is_identifier(tokens[i + 1]) && tokens[i + 2] != "(")
      throw InputError(here().says("bind is not supported"));
    if (token != "#" || i < 3) continue;
    if (waits(tokens, i, process)) dump.waits.try_emplace(module, here());
    dump.has_delays = dump.has_delays || tokens[i - 1] == "=" || tokens[i - 1] == "assign" || tokens[i - 1] == "wire" ||
                      tokens[i - 1] == "]";
  }
}

}  // namespace

bool Node::is(std::string_view flag) const { return flags.find(fmt::format(" {} ", flag)) != npos; }

const Node& Node::operator[](std::size_t index) const {
  if (index >= children.size())
    throw InputError(place.says(fmt::format("this form of {} is not understood", lower_case(kind))));
  return children[index];
}

Dump read_dump(std::string_view log, const Locator& locate) {
  Dump dump;
  for (const std::string_view text : sections(log, "-- Verilog code after preprocessor --\n", "-- END OF DUMP --"))
    find_dropped(text, locate, dump);
  for (const std::string_view text : sections(log, "Dumping AST before simplification:\n", "--- END OF AST DUMP ---")) {
    Node module = Parser(text, locate).node();
    const std::string name = module.name;
    dump.modules.try_emplace(name, std::move(module));
  }
  return dump;
}

}  // namespace hs::verilog::parse_tree
