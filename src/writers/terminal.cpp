#include "writers/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/text.hpp"
#include "model/design.hpp"
#include "writers/setup.hpp"
#include "writers/story.hpp"

namespace hs {
namespace {

constexpr std::string_view kBold = "1";
constexpr std::string_view kFaint = "2";
constexpr std::string_view kRed = "1;31";
constexpr std::string_view kGreen = "1;32";
constexpr std::string_view kYellow = "1;33";
constexpr std::size_t kStepWidth = 7;
constexpr std::size_t kLongTable = 160;
constexpr std::size_t kTableEnds = 20;
constexpr std::size_t kWidestCell = 24;
constexpr std::string_view kSegmentTitle = "segment |";

std::string paint(const Terminal& terminal, std::string_view style, const std::string& text) {
  return terminal.colour ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
}

/// Right-aligned in `width` characters. Of a longer text the end is kept, as names differ there.
std::string fit(std::string text, std::size_t width) {
  if (character_count(text) <= width) return std::string(width - character_count(text), ' ') + text;
  while (character_count(text) + 1 > width || continues_character(text[0])) text.erase(0, 1);
  return "~" + text;
}

std::string wrapped(const std::string& text, std::size_t width) {
  std::string result;
  std::size_t used = 0;
  for (std::string word : split(printable(text), ' ')) {
    if (used > 0) result += used + 1 + character_count(word) > width ? "\n" : " ";
    used = result.ends_with(' ') ? used + 1 : 0;
    while (character_count(word) > width) {
      std::size_t cut = width;
      while (continues_character(word[cut])) --cut;
      result += word.substr(0, cut) + "\n";
      word.erase(0, cut);
    }
    result += word;
    used += character_count(word);
  }
  return result + "\n";
}

/// Each is indented, and further where it is wrapped.
std::string first_lines(const std::vector<std::string>& lines, const Terminal& terminal) {
  constexpr std::size_t kMostLines = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i)
    text += "  " + join(split(wrapped(lines[i], terminal.width - 4), '\n'), "\n    ") + "\n";
  return lines.size() > kMostLines ? text + fmt::format("  ({} more are in --json)\n", lines.size() - kMostLines)
                                   : text;
}

/// Lanes side by side, each with as many of its variables as fit.
class Table {
public:
  Table(std::span<const Story::Lane> lanes, bool segmented, const Terminal& terminal)
      : lanes_(lanes), segmented_(segmented), terminal_(terminal) {
    const std::size_t room =
        (terminal.width - (segmented ? kSegmentTitle.size() : 0) - 2 * (lanes.size() - 1)) / lanes.size();
    for (const Story::Lane& lane : lanes) {
      std::vector<std::size_t>& widths = widths_.emplace_back();
      std::size_t used = kStepWidth;
      for (const Symbol* symbol : lane.symbols) {
        std::size_t width = character_count(title_of(*symbol));
        for (Position at = 0; at < lane.run->length(); ++at)
          width = std::max(width, character_count(lane.text(*symbol, at)));
        width = std::min({width, kWidestCell, room - kStepWidth - 1});
        if ((used += width + 1) > room) break;
        widths.push_back(width);
      }
      hidden = std::max(hidden, lane.symbols.size() - widths.size());
    }
  }

  [[nodiscard]] std::string render() const {
    const std::string blank = segmented_ ? fit("|", kSegmentTitle.size()) : "";
    std::string text = row(blank, [&](std::size_t i) {
      return paint(terminal_, kBold, cells(i, lanes_[i].name, [](const Symbol&) { return ""; }));
    });
    text += row(segmented_ ? std::string(kSegmentTitle) : "",
                [&](std::size_t i) { return paint(terminal_, kBold, cells(i, "step", title_of)); });
    for (std::size_t segment = 0;; ++segment) {
      if (const std::size_t shown = next_shown(segment); shown != segment) {
        text += fmt::format("({} steps are left out; --vcd and --json have all)\n", shown - segment);
        segment = shown;
      }
      Position rows = 0;
      for (const Story::Lane& lane : lanes_)
        rows = std::max(rows, span_of(lane, segment).second - span_of(lane, segment).first);
      if (rows == 0) return text;
      for (Position offset = 0; offset < rows; ++offset) {
        const std::string margin =
            segmented_ && offset == 0 ? fit(fmt::format("{} |", segment), kSegmentTitle.size()) : blank;
        text += row(margin, [&](std::size_t i) { return position(i, segment, offset); });
      }
    }
  }

  std::size_t hidden = 0;

private:
  /// Of a long run of a design, only the first steps and those near the end of a lane are shown.
  [[nodiscard]] std::size_t next_shown(std::size_t step) const {
    std::size_t next = SIZE_MAX;
    for (const Story::Lane& lane : lanes_) {
      const std::size_t end = std::min(lane.steps, lane.run->length());
      if (segmented_ || !lane.is_design || step < kTableEnds) return step;
      if (step < end) next = std::min(next, std::max(step, end - std::min(end, kTableEnds)));
    }
    return next == SIZE_MAX || next < step + kLongTable ? step : next;
  }

  static std::pair<Position, Position> span_of(const Story::Lane& lane, std::size_t segment) {
    const Position end = lane.is_design ? std::min(lane.steps, lane.run->length()) : lane.run->length();
    const auto start = [&](std::size_t index) {
      return index < lane.segments.size() ? std::min(lane.segments[index], end) : end;
    };
    return {start(segment), start(segment + 1)};
  }

  [[nodiscard]] std::string row(std::string text, const std::function<std::string(std::size_t)>& of_lane) const {
    for (std::size_t i = 0; i < lanes_.size(); ++i) text += (i == 0 ? "" : " |") + of_lane(i);
    return text.substr(0, text.find_last_not_of(' ') + 1) + "\n";
  }

  [[nodiscard]] std::string cells(std::size_t lane, const std::string& first,
                                  const std::function<std::string(const Symbol&)>& of_symbol) const {
    std::string text = fit(first, kStepWidth);
    for (std::size_t i = 0; i < widths_[lane].size(); ++i)
      text += " " + fit(of_symbol(*lanes_[lane].symbols[i]), widths_[lane][i]);
    return text;
  }

  [[nodiscard]] std::string position(std::size_t index, std::size_t segment, Position offset) const {
    const Story::Lane& lane = lanes_[index];
    const Position at = span_of(lane, segment).first + offset;
    if (at >= span_of(lane, segment).second) return cells(index, "", [](const Symbol&) { return ""; });
    const std::string step = fmt::format("{}{}{}", lane.marked == at ? "*" : "", lane.run->loop() == at ? ">" : "", at);
    std::string text = cells(index, step, [&](const Symbol& symbol) { return lane.text(symbol, at); });
    return lane.marked == at ? paint(terminal_, kRed, text) : offset > 0 ? paint(terminal_, kFaint, text) : text;
  }

  std::span<const Story::Lane> lanes_;
  bool segmented_;
  Terminal terminal_;
  std::vector<std::vector<std::size_t>> widths_;
};

std::string tables(const std::vector<Story::Lane>& lanes, bool segmented, const Terminal& terminal) {
  constexpr std::size_t kNarrowestLane = 22;
  const std::size_t abreast = std::max<std::size_t>(1, (terminal.width - kSegmentTitle.size()) / kNarrowestLane);
  std::string text;
  std::size_t hidden = 0;
  for (std::size_t first = 0; first < lanes.size(); first += abreast) {
    const Table table(std::span<const Story::Lane>(lanes).subspan(first, std::min(abreast, lanes.size() - first)),
                      segmented, terminal);
    text += "\n" + table.render();
    hidden = std::max(hidden, table.hidden);
  }
  return text + (hidden == 0
                     ? ""
                     : wrapped(fmt::format("({} more do not fit; --json has every variable)", hidden), terminal.width));
}

std::string comparison(const Result& result, const Terminal& terminal) {
  std::string text = fmt::format("\n{:<9}{:<10}{:>8}{:>8}\n", "engine", "verdict", "seconds", "length");
  for (const EngineReport& report : result.engines) {
    text += fmt::format("{:<9}{:<10}{:>8.3f}{:>8}\n", report.engine, name_of(report.verdict), report.seconds,
                        report.trace_length == 0 ? "-" : std::to_string(report.trace_length));
  }
  const char* enough = result.engines[1].verdict == Verdict::Unknown
                           ? "Exact mode did not decide, so it cannot say whether the bound was enough."
                       : !result.bound_was_enough ? "No bound is enough: there is no counterexample or witness to find."
                       : *result.bound_was_enough ? "The bound was enough."
                                                  : "The bound was not enough.";
  return text + wrapped(enough, terminal.width);
}

std::string help_after_unknown(const Result& result, const Terminal& terminal) {
  std::string text = result.methods.empty() ? "" : "\nThe methods that ran:\n";
  for (const MethodReport& report : result.methods) text += wrapped("- " + describe_method(report), terminal.width);
  std::vector<std::string> largest;
  for (const auto& [name, bits] : result.cone.largest) largest.push_back(fmt::format("{} ({})", printable(name), bits));
  if (!largest.empty()) {
    text += "\n" + wrapped(fmt::format("Bits of state in the cone of influence: {}, the largest parts being {}.",
                                       result.cone.bits, join(largest, ", ")),
                           terminal.width);
  }
  if (!result.advice.empty()) text += "\nWhat to try:\n";
  for (const std::string& advice : result.advice) text += wrapped("- " + advice, terminal.width);
  return text.empty() ? text : text + "\n";
}

std::string path_table(const Model& model, const Trace& path, const Terminal& terminal) {
  const Run run(model.system, path);
  Story::Lane lane{"", &run, recorded_symbols(model, run, {kStateNumber}), {0}, {}};
  return tables({lane}, false, {terminal.width, false}).substr(2);
}

std::string count_text(long double count) {
  return count < 1e19L ? fmt::format("{:.0f}", count) : fmt::format("{:.6g}", count);
}

}  // namespace

std::string describe(const Problem& problem, const Result& result, const Terminal& terminal) {
  const std::string_view style = result.verdict == Verdict::Holds      ? kGreen
                                 : result.verdict == Verdict::Violated ? kRed
                                                                       : kYellow;
  std::string text = paint(terminal, style, name_of(result.verdict)) + "\n";
  if (!result.reason.empty()) text += wrapped(result.reason, terminal.width);
  if (result.over_lassos) {
    text += wrapped(fmt::format("Over lassos of at most {} states the sentence is {}.", result.bound.value_or(0),
                                *result.over_lassos),
                    terminal.width);
  }
  const Story story(problem, result);
  if (!story.lanes.empty()) {
    const std::string segments = story.stutter_set.empty() ? "" : ", in stutter segments of " + story.stutter_set;
    text += "\n" + wrapped(fmt::format("{}{} (> starts a loop, * decides):", story.heading, segments), terminal.width);
    text += tables(story.lanes, !story.stutter_set.empty(), terminal) + "\n";
    for (const Transfers& list : story.transfers) text += join(story.transfer_lines(list), "\n") + "\n\n";
    if (!story.listing.empty()) text += join(story.listing, "\n") + "\n\n";
    if (story.leak) text += join(story.leak_lines(), "\n") + "\n\n";
    for (const std::string& note : story.notes) text += wrapped(note, terminal.width);
  }
  if (result.verdict == Verdict::Unknown) text += help_after_unknown(result, terminal);
  if (!result.alignment.empty()) text += wrapped(alignment_note(result), terminal.width);
  for (const auto& [heading, lines] : proof_sections(result)) text += heading + "\n" + first_lines(lines, terminal);
  for (const std::string& note : scope_notes(problem, result)) text += wrapped(note, terminal.width);
  if (!problem.rewritten.empty())
    text += "Without trajectories, the sentence is:\n" + printable(problem.rewritten) + "\n";
  if (result.engine == "compare") text += comparison(result, terminal);
  return text + wrapped("(" + summary_of(result) + ")", terminal.width);
}

std::string describe_method(const MethodReport& report) {
  return fmt::format("{}{}: {}{}{}", report.method, report.product.empty() ? "" : " on " + report.product,
                     report.state_name(),
                     report.unit.empty() ? "" : fmt::format(" at {} {}", report.unit, report.reached),
                     report.reason.empty() ? "" : ", as " + report.reason);
}

std::string describe_property(const Problem& problem, const Terminal& terminal) {
  // A glob can match hundreds of names, so those that were read alike share a line.
  std::map<std::tuple<std::string, std::string, std::string>, std::vector<std::string>> groups;
  for (const NameReading& reading : problem.readings)
    groups[{reading.option, reading.compared, reading.why}].push_back(reading.name);
  std::string text = groups.empty() ? "" : "\nHow the names were read:\n";
  for (const auto& [key, names] : groups) {
    const auto& [option, compared, why] = key;
    text += wrapped(fmt::format("{} {}: {} ({})", option, join(names, ", "),
                                compared == "both"     ? "both at start and always"
                                : compared == "stream" ? "transfer by transfer"
                                                       : compared,
                                why),
                    terminal.width);
  }
  return text + "\nThe property as a formula, for -e or a file:\n" + problem.text + "\n";
}

std::string describe_statistics(const Problem& problem, const Result& result) {
  std::string text;
  for (const Quantifier& quantifier : problem.prefix) {
    const System& system = quantifier.model->system;
    text += fmt::format("trace {}: {} latches, {} inputs, {} nodes\n", quantifier.name, system.latches.size(),
                        system.inputs.size(), system.circuit.size());
  }
  for (const EngineReport& report : result.engines) {
    text += fmt::format("{}: {:.3f} s", report.engine, report.seconds);
    if (report.engine == "bounded") text += fmt::format(", {} clauses, {} SAT calls", report.clauses, report.sat_calls);
    text += report.engine == "exact" ? "\n" : fmt::format(", {} refinements\n", report.refinements);
  }
  return text + fmt::format("peak memory: {:.0f} MiB\n", result.peak_mebibytes);
}

std::string describe_design(const Model& model) {
  std::string text;
  for (const auto& [title, role] :
       {std::pair("inputs", Symbol::Role::Input), std::pair("outputs", Symbol::Role::Output),
        std::pair("registers", Symbol::Role::State)}) {
    text += fmt::format("{}:\n", title);
    for (const Design::Name& name : model.design->names()) {
      if (name.role == role) text += fmt::format("  {} : {}\n", printable(name.name), name.type);
    }
  }
  if (model.verilog) text += "clock domains:\n";
  for (const Design::Domain& domain : model.design->domains()) {
    text +=
        fmt::format("  {} : {} bit{}{}\n", printable(edge_text(domain.clock, domain.is_falling)), domain.bits,
                    domain.bits == 1 ? "" : "s",
                    domain.derived_bits == 0 ? "" : fmt::format(", {} behind a gate or divider", domain.derived_bits));
  }
  if (model.verilog)
    text += fmt::format("top module: {}\nreader: {}\n", printable(model.verilog->module), model.verilog->reader);
  return text + fmt::format("assumptions: {}\n\n", model.own_assumptions.value_or(0));
}

std::string describe(const Model& model, const Census& census, const Terminal& terminal) {
  std::string text =
      fmt::format("reachable states: {}\ndead ends: {}\nrange errors: {}\n{}", count_text(census.reachable_states),
                  count_text(census.dead_ends), census.faults.size(), model.design ? "" : "\nvariables:\n");
  for (const Symbol& symbol : model.symbols()) {
    if (symbol.role == Symbol::Role::Definition || model.design) continue;
    const char* role = symbol.role == Symbol::Role::Input    ? " (input)"
                       : symbol.role == Symbol::Role::Output ? " (output)"
                                                             : "";
    text += fmt::format("  {} : {}{}\n", printable(symbol.name), printable(symbol.type), role);
  }
  if (census.path_to_dead_end)
    text += "\nA path to a dead end:\n" + path_table(model, *census.path_to_dead_end, terminal);
  for (const auto& [fault, path] : census.faults) {
    text += "\n" +
            Diagnostic(fault.at, fmt::format("at the end of this path, this would {}", fault.what)).render("note") +
            path_table(model, path, terminal);
  }
  return text;
}

}  // namespace hs
