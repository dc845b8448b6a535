#include "readers/verilog/declarations.hpp"

#include "base/text.hpp"
#include "readers/verilog/outline.hpp"

namespace hs::verilog {
namespace {

/// Follows a list of tokens, and knows whether the declaration that it is in has a sign.
class SignTracker {
public:
  explicit SignTracker(std::set<std::string, std::less<>>& signed_types) : signed_types_(signed_types) {}

  /// True iff the token is a name that is being declared with a sign.
  bool declares_signed(std::string_view before, std::string_view token, std::string_view next) {
    depth_ += token == "(" || token == "[" ? 1 : token == ")" || token == "]" ? -1 : 0;
    braces_ += token == "{" ? 1 : token == "}" ? -1 : 0;
    if (token == "function" || token == "task" || token == "endfunction" || token == "endtask")
      in_routine_ = !token.starts_with("end");
    if (braces_ > 0 || in_routine_ || (is_signed_ && depth_ > declaring_at_)) return false;
    const bool starts_anew = before == "," && is_identifier(token) &&
                             (is_identifier(next) || next == ":" || token == "input" || token == "output" ||
                              token == "logic" || token == "bit" || token == "wire" || token == "reg");
    if (token == ";" || token == "unsigned" || depth_ < declaring_at_ || starts_anew) is_signed_ = false;
    in_typedef_ = token == "typedef" || (in_typedef_ && token != ";");
    in_value_ = token == "=" || (in_value_ && is_signed_ && token != ",");
    if (signed_types_.contains(token) && next != "'" && !(before == "(" && token == "int")) {
      is_signed_ = true;
      in_value_ = false;
      declaring_at_ = depth_;
      return false;
    }
    const bool declares = is_signed_ && !in_value_ && is_identifier(token);
    if (declares && in_typedef_ && next == ";") signed_types_.emplace(token);
    return declares;
  }

private:
  std::set<std::string, std::less<>>& signed_types_;
  int depth_ = 0;
  int braces_ = 0;
  int declaring_at_ = 0;
  bool is_signed_ = false;
  bool in_typedef_ = false;
  bool in_value_ = false;
  bool in_routine_ = false;
};

}  // namespace

Declarations::Declarations(const Files& files, std::string top) : top_(std::move(top)) {
  // A type may be used in a file before the one that defines it.
  for (int pass = 0; pass < 2; ++pass) {
    units_.clear();
    for (const auto& file : files) scan(*file);
  }
}

void Declarations::scan(const Source& file) {
  const Outline outline(file.text());
  const std::vector<std::string_view>& tokens = outline.tokens;
  SignTracker signs(signed_types_);
  Unit* unit = &units_[""];
  std::string_view module;  // The last name before a list of parameters.
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    const bool is_signed = signs.declares_signed(tokens[i - 1], tokens[i], tokens[i + 1]);
    if (!is_identifier(tokens[i]) || tokens[i - 1] == ".") continue;
    const std::string name(tokens[i]);
    if (tokens[i - 1] == "module" || tokens[i - 1] == "interface" || tokens[i - 1] == "package") unit = &units_[name];
    if (tokens[i + 1] == "#") module = tokens[i];
    if (tokens[i + 1] == "(" || tokens[i + 1] == "[")
      unit->instances.emplace(name, tokens[i - 1] == ")" ? module : tokens[i - 1]);
    const auto [entry, is_new] = unit->names.try_emplace(name);
    if (is_new) entry->second.place = {file.name(), file.line_of(tokens[i].data() - file.text().data()) + 1};
    entry->second.is_signed = entry->second.is_signed || is_signed;
  }
}

Declaration Declarations::of(const std::string& name) const {
  auto unit = units_.find(top_);
  std::vector<std::string> path = split(name, '.');
  if (unit == units_.end() || path.empty()) return {};
  for (std::string& part : path) part = part.substr(0, part.find('['));
  // A part that is no instance is a block within the same module.
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    for (auto [entry, end] = unit->second.instances.equal_range(path[i]); entry != end; ++entry) {
      if (!entry->second.empty() && units_.contains(entry->second)) unit = units_.find(entry->second);
    }
  }
  const auto found = unit->second.names.find(path.back());
  return found == unit->second.names.end() ? Declaration() : found->second;
}

}  // namespace hs::verilog
