#include "writers/html.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "writers/setup.hpp"
#include "writers/story.hpp"
#include "writers/waveforms.hpp"

namespace hs {
namespace {

constexpr std::string_view kStyle = R"(
:root { color-scheme: light dark; --ink: #1c2430; --paper: #fff; --soft: #5d6878; --even: #e3edf9; --odd: #fdf1dc;
  --line: #7f8ea3; --bad: #c62828; --good: #1b7f3b; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e9f0; --paper: #14181f; --soft: #9aa6b6; --even: #1f3148;
  --odd: #3d3320; --bad: #ff7b72; --good: #56d364; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); margin: 1.5rem 2rem; }
h1 { margin: 0; } h2 { font-size: 1.1rem; } .violated { color: var(--bad); } .holds { color: var(--good); }
.summary { color: var(--soft); margin: 0; } pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 14px; }
label { margin: 0 1rem 0 .2rem; cursor: pointer; } .view { display: none; overflow-x: auto; margin-top: .8rem; }
#real:checked ~ #real-view, #stuttered:checked ~ #stuttered-view { display: block; }
svg text { font: 13px ui-monospace, monospace; fill: var(--ink); text-anchor: middle; }
svg .name { text-anchor: end; } svg .trace { font-weight: bold; } svg .step, svg .same { fill: var(--soft); }
.segment.even { fill: var(--even); } .segment.odd { fill: var(--odd); }
.match { stroke: var(--line); stroke-dasharray: 4 3; } .match.failure { stroke-dasharray: none; }
.loop { fill: none; stroke: var(--ink); marker-end: url(#arrow); } marker path { fill: var(--ink); }
.failure { fill: none; stroke: var(--bad); stroke-width: 2.5; }
)";

constexpr int kRow = 22;
constexpr int kCharacter = 8;
constexpr int kGap = 62;
constexpr std::size_t kMostRows = 40;

/// The timelines in real time, or with each stutter segment as one column.
class Drawing {
public:
  Drawing(const Story& story, bool stuttered) : story_(story), stuttered_(stuttered) {
    for (const Story::Lane& lane : story.lanes) {
      margin_ = std::max(margin_, width_of(lane.name));
      for (std::size_t row = 0; row < rows(lane); ++row) {
        margin_ = std::max(margin_, width_of(title_of(*lane.symbols[row])));
        for (Position at = 0; at < lane.run->length(); ++at)
          cell_ = std::max(cell_, width_of(lane.text(*lane.symbols[row], at)));
      }
    }
  }

  std::string render() {
    int top = 4;
    int right = 0;
    for (std::size_t i = 0; i < story_.lanes.size(); ++i) {
      const Story::Lane& lane = story_.lanes[i];
      draw(lane, top);
      top += height(lane);
      if (i + 1 < story_.lanes.size()) join_lanes(lane, story_.lanes[i + 1], top);
      top += kGap;
      right = std::max(right, left(lane, lane.run->length() - 1) + cell_ + 30);
    }
    return fmt::format(
        R"(<div class="view" id="{}-view"><svg role="img" aria-label="timelines" width="{}" height="{}">{}</svg></div>)"
        "\n",
        stuttered_ ? "stuttered" : "real", right, top - kGap / 2, body_);
  }

private:
  static int width_of(const std::string& text) { return kCharacter * static_cast<int>(character_count(text) + 2); }
  static std::size_t rows(const Story::Lane& lane) { return std::min(lane.symbols.size(), kMostRows); }
  static int height(const Story::Lane& lane) { return kRow * static_cast<int>(rows(lane) + 1) + 4; }

  static std::size_t segment_of(const Story::Lane& lane, Position at) {
    return std::upper_bound(lane.segments.begin(), lane.segments.end(), at) - lane.segments.begin() - 1;
  }
  [[nodiscard]] int left(const Story::Lane& lane, Position at) const {
    return margin_ + cell_ * static_cast<int>(stuttered_ ? segment_of(lane, at) : at);
  }
  [[nodiscard]] int centre(const Story::Lane& lane, Position at) const { return left(lane, at) + cell_ / 2; }

  void text(int x, int y, std::string_view style, const std::string& content) {
    body_ += fmt::format(R"(<text class="{}" x="{}" y="{}">{}</text>)"
                         "\n",
                         style, x, y + kRow - 5, escape_markup(content));
  }

  void box(std::string_view style, int x, int y, int width, int tall) {
    body_ += fmt::format(R"(<rect class="{}" x="{}" y="{}" width="{}" height="{}" rx="4"/>)"
                         "\n",
                         style, x, y, width, tall);
  }

  void draw(const Story::Lane& lane, int top) {
    const Position length = lane.run->length();
    text(margin_ - kCharacter, top, "name trace", lane.name);
    for (std::size_t row = 0; row < rows(lane); ++row)
      text(margin_ - kCharacter, top + kRow * static_cast<int>(row + 1), "name", title_of(*lane.symbols[row]));
    for (std::size_t segment = 0; segment < lane.segments.size(); ++segment) {
      const Position first = lane.segments[segment];
      const Position last = (segment + 1 < lane.segments.size() ? lane.segments[segment + 1] : length) - 1;
      box(segment % 2 == 0 ? "segment even" : "segment odd", left(lane, first) + 1, top,
          left(lane, last) - left(lane, first) + cell_ - 2, height(lane));
      for (Position at = first; at <= (stuttered_ ? first : last); ++at) {
        text(centre(lane, at), top, "step",
             stuttered_ && last > first ? fmt::format("{}-{}", first, last) : std::to_string(at));
        for (std::size_t row = 0; row < rows(lane); ++row) {
          const std::string value = lane.text(*lane.symbols[row], at);
          const bool repeated = at > 0 && value == lane.text(*lane.symbols[row], at - 1);
          text(centre(lane, at), top + kRow * static_cast<int>(row + 1), repeated ? "same" : "new", value);
        }
      }
    }
    if (lane.marked) box("failure", left(lane, *lane.marked) + 1, top, cell_ - 2, height(lane));
    if (const std::optional<Position> loop = lane.run->loop()) {
      body_ +=
          fmt::format(R"(<path class="loop" d="M{} {} v14 H{} v-12"><title>loops back to step {}</title></path>)"
                      "\n",
                      centre(lane, length - 1) + cell_ / 3, top + height(lane), centre(lane, *loop) - cell_ / 3, *loop);
    } else {
      text(left(lane, length - 1) + cell_ + 14, top, "step", "...");
    }
  }

  void join_lanes(const Story::Lane& upper, const Story::Lane& lower, int top) {
    const auto line = [&](std::string_view style, Position from, Position to) {
      body_ += fmt::format(R"(<line class="{}" x1="{}" y1="{}" x2="{}" y2="{}"/>)"
                           "\n",
                           style, centre(upper, from), top, centre(lower, to), top + kGap);
    };
    for (std::size_t i = 0; i < std::min(upper.segments.size(), lower.segments.size()); ++i)
      line("match", upper.segments[i], lower.segments[i]);
    if (upper.marked && lower.marked) line("match failure", *upper.marked, *lower.marked);
  }

  const Story& story_;
  bool stuttered_;
  int margin_ = 0;
  int cell_ = 7 * kCharacter;
  std::string body_;
};

}  // namespace

std::string html_report(const Problem& problem, const Result& result) {
  std::vector<std::string> paths;
  for (const Quantifier& quantifier : problem.prefix) {
    if (paths.empty() || paths.back() != quantifier.model->path) paths.push_back(quantifier.model->path);
  }
  std::string page =
      fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{5}">
<title>{0}: {1}</title><style>{2}</style></head><body>
<h1 class="{0}">{0}</h1><p class="summary">{1}; {3}</p><pre>{4}</pre>
)",
                  name_of(result.verdict), escape_markup(join(paths, ", ")), kStyle, summary_of(result),
                  escape_markup(problem.rewritten.empty() ? problem.text : problem.text + "\n" + problem.rewritten),
                  design_assumptions(problem) ? "; script-src 'unsafe-inline'" : "");
  if (!result.alignment.empty()) page += "<p>" + escape_markup(alignment_note(result)) + "</p>\n";
  for (const auto& [heading, lines] : proof_sections(result))
    page += "<p>" + heading + "</p><pre>" + escape_markup(join(lines, "\n")) + "</pre>\n";
  for (const std::string& note : scope_notes(problem, result)) page += "<p>" + escape_markup(note) + "</p>\n";
  std::vector<std::vector<std::string>> setup;
  for (const auto& [label, value] : setup_rows(setup_json(problem)))
    setup.push_back({printable(label), printable(value)});
  page += "<details><summary>What was asked</summary><pre>" + escape_markup(join(in_columns(setup), "\n")) +
          "</pre></details>\n";
  if (!result.reason.empty()) page += "<p>" + escape_markup(result.reason) + "</p>\n";
  for (const Diagnostic& warning : result.warnings)
    page += "<pre>" + escape_markup(warning.render("warning")) + "</pre>\n";
  const Story story(problem, result);
  if (story.lanes.empty()) return page + "</body></html>\n";

  page += "<h2>" + story.heading + "</h2>\n<p>";
  for (const std::string& note : story.notes) page += escape_markup(note) + " ";
  std::string lists = story.leak ? "<pre>" + escape_markup(join(story.leak_lines(), "\n")) + "</pre>\n" : "";
  if (!story.listing.empty()) lists += "<pre>" + escape_markup(join(story.listing, "\n")) + "</pre>\n";
  for (const Transfers& list : story.transfers)
    lists += "<pre>" + escape_markup(join(story.transfer_lines(list), "\n")) + "</pre>\n";
  if (story.lanes[0].is_design) return page + "</p>\n" + lists + waveforms_html(problem, story) + "</body></html>\n";
  const bool shortened = std::any_of(story.lanes.begin(), story.lanes.end(),
                                     [](const Story::Lane& lane) { return lane.symbols.size() > kMostRows; });
  if (shortened) page += fmt::format("Only the {} variables that matter most are shown.", kMostRows);
  page += fmt::format(
      R"(</p>
<svg width="0" height="0" aria-hidden="true"><marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8" orient="auto"><path d="M0 0 8 4 0 8z"/></marker></svg>
<input type="radio" name="view" id="real" checked><label for="real">Real time</label>
<input type="radio" name="view" id="stuttered"><label for="stuttered">Stuttered view{}</label>
)",
      story.stutter_set.empty() ? " (the same, in lock step)" : " under " + escape_markup(story.stutter_set));
  return page + Drawing(story, false).render() + Drawing(story, true).render() + lists + "</body></html>\n";
}

}  // namespace hs
