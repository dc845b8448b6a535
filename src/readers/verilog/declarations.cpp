#include "readers/verilog/declarations.hpp"

#include "base/text.hpp"

namespace hs::verilog {

Declarations::Declarations(const Files& files, std::string top) : top_(std::move(top)) {
  for (const auto& file : files) scan(*file);
}

void Declarations::scan(const Outline& file) {
  const std::vector<std::string_view>& tokens = file.tokens;
  Unit* unit = &units_[""];
  std::string_view module;  // The last name before a list of parameters.
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    if (!is_identifier(tokens[i]) || tokens[i - 1] == ".") continue;
    const std::string name(tokens[i]);
    if (tokens[i - 1] == "module" || tokens[i - 1] == "interface" || tokens[i - 1] == "package") unit = &units_[name];
    if (tokens[i + 1] == "#") module = tokens[i];
    if (tokens[i + 1] == "(" || tokens[i + 1] == "[")
      unit->instances.emplace(name, tokens[i - 1] == ")" ? module : tokens[i - 1]);
    const auto [entry, is_new] = unit->names.try_emplace(name);
    if (is_new) entry->second = {file.name(), file.source->line_of(file.offset_of(tokens[i])) + 1};
  }
}

words::Place Declarations::place_of(const std::string& name) const {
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
  return found == unit->second.names.end() ? words::Place() : found->second;
}

}  // namespace hs::verilog
