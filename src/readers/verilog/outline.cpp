#include "readers/verilog/outline.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "base/text.hpp"
#include "readers/decode.hpp"

namespace hs::verilog {
namespace {

bool continues_name(char c) { return is_letter(c) || is_digit(c) || c == '$'; }

bool opens_unit(std::string_view token) {
  return token == "module" || token == "macromodule" || token == "interface" || token == "package";
}

std::vector<std::string_view> tokens_of(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    std::size_t length = 1;
    if (rest.starts_with("//") || rest.starts_with("/*")) {
      const std::string_view close = rest[1] == '/' ? "\n" : "*/";
      at += std::min(rest.find(close, 2), rest.size()) + close.size();
      continue;
    }
    if (rest[0] == '"') {
      while (length < rest.size() && rest[length] != '"' && rest[length] != '\n')
        length += rest[length] == '\\' ? 2 : 1;
      ++length;
    } else if (continues_name(rest[0]) || rest[0] == '`') {
      while (length < rest.size() && continues_name(rest[length])) ++length;
    }
    if (!is_space(rest[0])) tokens.push_back(rest.substr(0, length));
    at += length;
  }
  return tokens;
}

}  // namespace

std::shared_ptr<const Outline> read_outline(const std::string& path) {
  return std::make_shared<const Outline>(decode(path, read_file(path)));
}

bool is_identifier(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::all_of(text.begin(), text.end(), continues_name);
}

Outline::Outline(std::shared_ptr<const Source> file) : source(std::move(file)), tokens(tokens_of(text())) {
  std::string_view before;
  for (const std::string_view token : tokens) {
    if (token == "automatic" || token == "static") continue;
    if (token[0] == '"' && token.size() > 2) strings.emplace_back(token.substr(1, token.size() - 2));
    if (is_identifier(token)) (opens_unit(before) ? defined : used).emplace(token);
    tests_formal =
        tests_formal || (token == "FORMAL" && (before == "`ifdef" || before == "`ifndef" || before == "`elsif"));
    before = token;
  }
}

std::size_t Outline::end_of(const std::string& module) const {
  const auto first =
      std::adjacent_find(tokens.begin(), tokens.end(), [&](auto a, auto b) { return a == "module" && b == module; });
  const auto last = std::find(first, tokens.end(), "endmodule");
  return last == tokens.end() ? std::string::npos : offset_of(*last);
}

std::vector<std::string> Outline::constants(const std::string& module) const {
  std::vector<std::string> found;
  std::string prefix;
  bool wanted = false;
  int blocks = 0;  // What a block or a function declares cannot be named outside it.
  int brackets = 0;
  int declaring_at = -1;
  bool in_enum = false;
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    const std::string_view before = tokens[i - 1];
    if (opens_unit(before)) {
      wanted = before == "package" || token == module;
      prefix = before == "package" ? std::string(token) + "::" : "";
    }
    blocks += token == "begin" || token == "function" ? 1 : token == "end" || token == "endfunction" ? -1 : 0;
    brackets += token == "(" || token == "{" || token == "["   ? 1
                : token == ")" || token == "}" || token == "]" ? -1
                                                               : 0;
    if (token == "parameter" || token == "localparam" || token == "enum") {
      in_enum = token == "enum";
      declaring_at = tokens[i + 1] == "type" ? -1 : brackets + (in_enum ? 1 : 0);
    }
    if (token == ";" || (brackets < declaring_at && (!in_enum || token == "}"))) declaring_at = -1;
    const bool declared = in_enum ? (before == "{" || before == ",") && tokens[i + 1] != "["
                                  : tokens[i + 1] == "=" && tokens[std::min(i + 2, tokens.size() - 1)] != "=";
    if (wanted && blocks == 0 && brackets == declaring_at && declared && is_identifier(token))
      found.push_back(prefix + std::string(token));
  }
  return found;
}

}  // namespace hs::verilog
