#include "readers/verilog/slang/places.hpp"

#include <algorithm>

namespace hs::verilog::slang {

Places::Places(const Files& files) {
  for (const auto& file : files) {
    const std::vector<std::string_view>& tokens = file->tokens;
    if (!tokens.empty()) units_.try_emplace("", Unit{file.get(), 0, tokens.size()});
    for (std::size_t i = 0; i + 2 < tokens.size(); ++i) {
      if (!opens_unit(tokens[i])) continue;
      const std::size_t name = i + (tokens[i + 1] == "automatic" || tokens[i + 1] == "static" ? 2 : 1);
      const std::string closer = tokens[i] == "macromodule" ? "endmodule" : "end" + std::string(tokens[i]);
      const std::size_t end =
          std::find(tokens.begin() + static_cast<std::ptrdiff_t>(i), tokens.end(), closer) - tokens.begin();
      units_.try_emplace(std::string(tokens[name]), Unit{file.get(), name, end});
    }
  }
}

Places::Cursor Places::enter(const std::string& name) {
  const auto found = units_.find(name);
  if (found == units_.end()) return {};
  Unit& unit = found->second;
  if (unit.occurrences.empty()) {
    for (std::size_t i = unit.first + 1; i < unit.end; ++i) unit.occurrences[unit.file->tokens[i]].push_back(i);
  }
  return {&unit, unit.first};
}

Place Places::Cursor::seek(const std::vector<std::string>& tokens) {
  constexpr std::size_t kMostTried = 2000;
  if (unit == nullptr || tokens.empty() || !unit->occurrences.contains(tokens[0])) return place();
  const std::vector<std::size_t>& starts = unit->occurrences.at(tokens[0]);
  const std::size_t next = std::upper_bound(starts.begin(), starts.end(), at) - starts.begin();
  // An earlier mistake may have led past it, so the search goes round.
  for (std::size_t i = 0; i < std::min(starts.size(), kMostTried); ++i) {
    const std::size_t start = starts[(next + i) % starts.size()];
    std::size_t matched = 0;
    std::size_t end = start;
    for (; matched < tokens.size() && end < unit->end && unit->file->tokens[end] != ";"; ++end)
      matched += unit->file->tokens[end] == tokens[matched] ? 1 : 0;
    if (matched < tokens.size()) continue;
    at = end - 1;
    return unit->file->place_of(start);
  }
  return place();
}

Place Places::Cursor::declaration(const std::string& name) const {
  if (unit == nullptr || !unit->occurrences.contains(name)) return place();
  const std::vector<std::string_view>& tokens = unit->file->tokens;
  const std::vector<std::size_t>& all = unit->occurrences.at(name);
  for (auto own = std::upper_bound(all.begin(), all.end(), at); own != all.end(); ++own) {
    // In a bare list of ports, or as the port of an instance, it is only named.
    std::size_t first = *own;
    while (first > unit->first + 1 && tokens[first - 1] == ",") first -= 2;
    if (tokens[first - 1] != "." && tokens[first - 1] != "(") return unit->file->place_of(*own);
  }
  return unit->file->place_of(all[0]);
}

}  // namespace hs::verilog::slang
