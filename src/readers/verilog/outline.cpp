#include "readers/verilog/outline.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "readers/decode.hpp"

namespace hs::verilog {
namespace {

bool continues_name(char c) { return is_letter(c) || is_digit(c) || c == '$'; }

/// The words of a comment such as `// synopsys translate_off`; none for any other.
std::vector<std::string> directive_in(std::string_view comment) {
  if (comment.find("translate_o") == std::string_view::npos && comment.find("synthesis_o") == std::string_view::npos)
    return {};
  static const std::set<std::string> tools{"synopsys", "synthesis", "pragma", "xilinx"};
  const std::vector<std::string> words = split(printable(comment.substr(2)), ' ');
  const bool is_one = words.size() > 1 && tools.contains(words[0]) &&
                      (words[1].starts_with("translate_o") || words[1].starts_with("synthesis_o"));
  return is_one ? words : std::vector<std::string>();
}

std::vector<std::string_view> tokens_of(std::string_view text, std::vector<std::string_view>& hiders) {
  std::vector<std::string_view> tokens;
  bool is_hidden = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    std::size_t length = 1;
    if (rest.starts_with("//") || rest.starts_with("/*")) {
      const std::string_view close = rest[1] == '/' ? "\n" : "*/";
      const std::string_view comment = rest.substr(0, rest.find(close, 2));
      if (const std::vector<std::string> words = directive_in(comment); !words.empty()) {
        is_hidden = words[1].ends_with("off");
        if (is_hidden) hiders.push_back(comment);
      }
      at += comment.size() + close.size();
      continue;
    }
    if (rest[0] == '"') {
      while (length < rest.size() && rest[length] != '"' && rest[length] != '\n')
        length += rest[length] == '\\' ? 2 : 1;
      ++length;
    } else if (continues_name(rest[0]) || rest[0] == '`' || rest[0] == '\\') {
      while (length < rest.size() && (rest[0] == '\\' ? !is_space(rest[length]) : continues_name(rest[length])))
        ++length;
    }
    const std::size_t mark = rest[0] == '\\' && length > 1 ? 1 : 0;
    if (!is_space(rest[0]) && !is_hidden) tokens.push_back(rest.substr(mark, length - mark));
    at += length;
  }
  return tokens;
}

/// The end of the line that `from` is on, and of those that continue it.
const char* end_of_macro(std::string_view text, const char* from) {
  std::size_t end = text.find('\n', from - text.data());
  while (end != std::string_view::npos && text[text.find_last_not_of(" \t", end - 1)] == '\\')
    end = text.find('\n', end + 1);
  return text.data() + std::min(end, text.size());
}

}  // namespace

std::shared_ptr<const Outline> read_outline(const std::string& path) {
  return std::make_shared<const Outline>(decode(path, read_file(path)));
}

bool is_identifier(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::all_of(text.begin(), text.end(), continues_name);
}

std::string escaped(const std::string& name) { return is_identifier(name) ? name : "\\" + name + " "; }

bool opens_unit(std::string_view token) {
  return token == "module" || token == "macromodule" || token == "interface" || token == "package";
}

Outline::Outline(std::shared_ptr<const Source> file) : source(std::move(file)), tokens(tokens_of(text(), hiders)) {
  std::string_view before;
  const char* macro_end = text().data();
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    if (token == "automatic" || token == "static") continue;
    if (token == "`define") macro_end = end_of_macro(text(), token.data());
    const bool in_macro = token.data() < macro_end;
    if (token[0] == '"' && token.size() > 2 && (in_macro || before == "`include"))
      includes.emplace_back(token.substr(1, token.size() - 2));
    if (is_identifier(token)) (opens_unit(before) ? defined : used).emplace(token);
    if (before == "package") packages.emplace(token);
    if (token == "'" && i > 0 && i + 1 < tokens.size() && tokens[i + 1] == "(" && before != "signed" &&
        before != "unsigned" && !is_digit(before[0]))
      casts.emplace(in_macro || before[0] == '`' ? "" : before);
    tests_formal =
        tests_formal || (token == "FORMAL" && (before == "`ifdef" || before == "`ifndef" || before == "`elsif"));
    before = token;
  }
}

Place Outline::place_of(std::string_view part) const {
  return {source, source->line_of(part.data() - text().data()) + 1};
}

}  // namespace hs::verilog
