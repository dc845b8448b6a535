#include "base/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/text.hpp"

namespace hs {
namespace {

/// Edits that turn one name into another; a change of case is free and a swap of neighbours counts once.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const std::string a = lower_case(from);
  const std::string b = lower_case(to);
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

Source::Source(std::string name, std::string text, std::string bytes)
    : name_(std::move(name)), text_(std::move(text)), bytes_(std::move(bytes)), line_starts_{0} {
  for (auto at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
    line_starts_.push_back(static_cast<std::uint32_t>(at + 1));
  }
}

std::size_t Source::line_of(std::size_t offset) const {
  return std::upper_bound(line_starts_.begin(), line_starts_.end(), offset) - line_starts_.begin() - 1;
}

std::string Span::excerpt(std::size_t most) const {
  std::string result;
  if (source == nullptr) return result;
  const std::string& text = source->text();
  std::string_view quote;  // What closes the name that is open.
  for (std::size_t at = begin; at < end; ++at) {
    if (result.size() >= most && !continues_character(text[at])) return result + "...";
    const auto sees = [&](std::string_view word) { return text.compare(at, word.size(), word) == 0; };
    const bool is_quoted = !quote.empty() && text[at] != '\n';
    quote = is_quoted ? sees(quote) ? "" : quote : sees("\"") ? "\"" : sees("“") ? "”" : "";
    const bool is_comment = !is_quoted && (sees("--") || sees("/--"));
    if (is_comment)
      at = sees("--") ? std::min(end, text.find('\n', at)) - 1 : std::min(end, text.find("--/", at + 3)) + 2;
    if (is_quoted || (!is_comment && !is_space(text[at]))) {
      result += text[at];
    } else if (!result.empty() && result.back() != ' ') {
      result += ' ';
    }
  }
  return result;
}

std::string Span::where() const {
  const Diagnostic place(*this, "");
  return fmt::format("{}:{}:{}", place.file, place.line, place.column);
}

Diagnostic::Diagnostic(const Span& at, std::string text) : message(std::move(text)) {
  if (at.source == nullptr) return;
  const std::string_view all = at.source->text();
  const std::size_t offset = std::min(at.begin, all.size());
  const std::size_t index = at.source->line_of(offset);
  const std::size_t start = at.source->line_start(index);
  file = at.source->name();
  line = index + 1;
  column = character_count(all.substr(start, offset - start)) + 1;

  constexpr std::size_t kReach = 80;
  std::size_t from = offset - std::min(offset - start, kReach);
  std::size_t to = std::min({all.find('\n', offset), all.size(), offset + kReach});
  while (from > start && continues_character(all[from])) --from;
  while (to < all.size() && continues_character(all[to])) ++to;
  quotation = fmt::format("  {}\n  {}^\n", printable(all.substr(from, to - from)),
                          std::string(character_count(all.substr(from, offset - from)), ' '));
}

std::string Diagnostic::render(std::string_view severity) const {
  std::string place = file.empty() ? "hyperstride" : file;
  if (line != 0) place += fmt::format(":{}:{}", line, column);
  return fmt::format("{}: {}: {}\n{}", printable(place), is_note ? "note" : severity, printable(message, true),
                     quotation);
}

std::string suggestion(std::string_view misspelt, const std::vector<std::string>& names) {
  constexpr std::size_t kLongest = 200;
  if (misspelt.size() > kLongest) return {};
  const std::string* nearest = nullptr;
  std::size_t best = std::max<std::size_t>(2, misspelt.size() / 3 + 2);
  for (const std::string& name : names) {
    if (name.size() >= misspelt.size() + best || misspelt.size() >= name.size() + best) continue;
    const std::size_t distance = edit_distance(misspelt, name);
    if (distance < best && distance < std::max(name.size(), misspelt.size())) {
      best = distance;
      nearest = &name;
    }
  }
  return nearest == nullptr ? "" : fmt::format("; did you mean '{}'?", *nearest);
}

void add_once(Sources& files, const std::shared_ptr<const Source>& file) {
  if (std::none_of(files.begin(), files.end(), [&](const auto& known) { return known->name() == file->name(); }))
    files.push_back(file);
}

}  // namespace hs
