#include "bench/reports.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/text.hpp"

namespace hs::cli {
namespace {

std::vector<std::string> engines_of(const std::vector<Trial>& trials) {
  std::vector<std::string> engines;
  for (const Trial& trial : trials) {
    if (std::find(engines.begin(), engines.end(), trial.engine) == engines.end()) engines.push_back(trial.engine);
  }
  return engines;
}

bool same_case(const Trial& a, const Trial& b) { return a.suite == b.suite && a.name == b.name; }

std::string csv_text(const std::string& text) {
  static const std::vector<std::string> months{"jan", "feb", "mar", "apr", "may", "jun",
                                               "jul", "aug", "sep", "oct", "nov", "dec"};
  const std::string lower = lower_case(text);
  const bool dated =
      std::any_of(months.begin(), months.end(), [&](const std::string& month) { return lower.starts_with(month); }) &&
      !text.empty() && is_digit(text.back());
  const bool converted =
      !text.empty() && (is_digit(text[0]) || std::string_view("=+-@#\t\r\n '").find(text[0]) != std::string_view::npos);
  // Such as .5, (1), $5 and ,5e3.
  const bool numeric = std::any_of(text.begin(), text.end(), is_digit) &&
                       std::none_of(lower.begin(), lower.end(), [](char c) { return is_letter(c) && c != 'e'; }) &&
                       !is_letter(text[0]);
  std::string cell = converted || numeric || dated || lower == "true" || lower == "false" ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + "\"";
}

}  // namespace

void cross_check(std::vector<Trial>& trials) {
  for (std::size_t i = 0; i < trials.size(); ++i) {
    for (std::size_t j = i + 1; j < trials.size() && same_case(trials[i], trials[j]); ++j) {
      const auto [low, high] = std::minmax(trials[i].answer, trials[j].answer);
      if (low != "holds" || high != "violated" || !trials[i].expected.empty()) continue;
      trials[i].outcome = trials[j].outcome = "wrong";
      trials[i].detail = trials[j].detail =
          fmt::format("{} and {} contradict each other", trials[i].engine, trials[j].engine);
    }
  }
}

std::string table_report(const std::vector<Trial>& trials) {
  const std::vector<std::string> engines = engines_of(trials);
  std::size_t name_width = 4;
  std::size_t answer_width = 8;
  for (const Trial& trial : trials) {
    name_width = std::max(name_width, character_count(trial.name));
    answer_width = std::max(answer_width, trial.answer.size());
  }
  std::string text = fmt::format("{:<{}}", "case", name_width);
  for (const std::string& engine : engines) text += fmt::format("  {:>{}}", engine, answer_width + 10);
  std::string problems;
  for (auto first = trials.begin(); first != trials.end();) {
    const auto last = std::find_if(first, trials.end(), [&](const Trial& trial) { return !same_case(trial, *first); });
    text += fmt::format("\n{:<{}}", printable(first->name), name_width);
    for (const std::string& engine : engines) {
      const auto trial = std::find_if(first, last, [&](const Trial& candidate) { return candidate.engine == engine; });
      if (trial == last) {
        text += fmt::format("  {:>{}}", "-", answer_width + 10);
        continue;
      }
      const bool bad = trial->outcome == "wrong" || trial->outcome == "error";
      const std::string shown = !bad ? trial->answer : trial->outcome == "wrong" ? "WRONG" : "ERROR";
      text += fmt::format("  {:>{}} {:>7.2f} s", shown, answer_width, trial->seconds);
      if (bad)
        problems += printable(fmt::format("{}: {} with {}: {}{}{}", shown, trial->name, engine, trial->answer,
                                          trial->answer.empty() ? "" : ", ", trial->detail)) +
                    "\n";
    }
    first = last;
  }
  text += "\n\n" + problems;
  for (const std::string& engine : engines) {
    std::map<std::string, int> counts;
    double seconds = 0;
    for (const Trial& trial : trials) {
      counts[trial.outcome] += trial.engine == engine ? 1 : 0;
      seconds += trial.engine == engine ? trial.seconds : 0;
    }
    text += fmt::format("{}: {} decided, {} open, {} wrong, {} errors, {:.2f} s\n", engine, counts["decided"],
                        counts["open"], counts["wrong"], counts["error"], seconds);
  }
  return text;
}

std::string csv_report(const std::vector<Trial>& trials) {
  // The byte-order mark tells spreadsheets that this is UTF-8.
  std::string text = "\xEF\xBB\xBFsuite,name,engine,outcome,answer,expected,detail,seconds,mebibytes\r\n";
  for (const Trial& t : trials) {
    for (const std::string* cell : {&t.suite, &t.name, &t.engine, &t.outcome, &t.answer, &t.expected, &t.detail})
      text += csv_text(*cell) + ",";
    text += fmt::format("{:.3f},{:.0f}\r\n", t.seconds, t.mebibytes);
  }
  return text;
}

std::string cactus_plot(const std::vector<Trial>& trials) {
  constexpr double kLeft = 70;
  constexpr double kTop = 20;
  constexpr double kWidth = 520;
  constexpr double kHeight = 340;
  constexpr double kFastest = -3;  // As a power of ten.
  constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#444"};
  std::map<std::string, std::vector<double>> times;
  double slowest = 0;
  std::size_t most = 1;
  for (const Trial& trial : trials) {
    std::vector<double>& own = times[trial.engine];
    if (!trial.is_decided()) continue;
    own.push_back(std::max(std::log10(trial.seconds), kFastest));
    slowest = std::max(slowest, std::ceil(own.back()));
    most = std::max(most, own.size());
  }
  const auto x = [&](std::size_t count) {
    return kLeft + kWidth * static_cast<double>(count) / static_cast<double>(most);
  };
  const auto y = [&](double power) { return kTop + kHeight * (slowest - power) / (slowest - kFastest); };
  std::string svg =
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="740" height="410" font-family="sans-serif" font-size="13">
<rect width="740" height="410" fill="#fff"/>
<text x="330" y="400" text-anchor="middle">cases decided</text>
<text transform="translate(16 190) rotate(-90)" text-anchor="middle">seconds for each</text>
)svg";
  for (int power = static_cast<int>(kFastest); power <= static_cast<int>(slowest); ++power) {
    svg +=
        fmt::format(R"(<path d="M{} {:.1f} h{}" stroke="#ddd"/><text x="{}" y="{:.1f}" text-anchor="end">{:g}</text>)"
                    "\n",
                    kLeft, y(power), kWidth, kLeft - 8, y(power) + 4, std::pow(10, power));
  }
  for (std::size_t count = 0; count <= most; count += (most + 9) / 10) {
    svg += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)"
                       "\n",
                       x(count), kTop + kHeight + 18, count);
  }
  std::size_t series = 0;
  for (auto& [engine, own] : times) {
    std::sort(own.begin(), own.end());
    std::string points;
    std::string dots;
    for (std::size_t i = 0; i < own.size(); ++i) {
      points += fmt::format("{:.1f},{:.1f} ", x(i + 1), y(own[i]));
      dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", x(i + 1), y(own[i]));
    }
    svg += fmt::format(
        R"(<g fill="{0}"><polyline points="{1}" fill="none" stroke="{0}"/>{2}<text x="{3}" y="{4}">{5}: {6}</text></g>)"
        "\n",
        kColours[series % kColours.size()], points, dots, kLeft + kWidth + 16, 30 + 20 * series, escape_markup(engine),
        own.size());
    ++series;
  }
  return svg + "</svg>\n";
}

}  // namespace hs::cli
