#include "bench/trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include "base/files.hpp"
#include "base/process.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "readers/decode.hpp"
#include "readers/json_text.hpp"
#include "writers/json.hpp"

namespace hs::cli {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Trial, id, suite, name, engine, arguments, timeout, expected, expected_over_lassos,
                                   outcome, answer, detail, seconds, mebibytes)

namespace {

using Json = nlohmann::json;
namespace fs = std::filesystem;

/// How long after its own time limit a process is killed.
constexpr double kGraceSeconds = 3;

/// FNV-1a, which unlike std::hash is the same in every build.
std::string fingerprint(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325ULL;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3ULL;
  return fmt::format("{:016x}", hash);
}

/// Suites give counts from a million up to six digits only.
bool same_count(const std::string& answer, const std::string& expected) {
  const long double count = std::strtold(answer.c_str(), nullptr);
  return std::fabs(count - std::strtold(expected.c_str(), nullptr)) <= (count < 1e6L ? 0 : 1e-5L * count);
}

void judge(Trial& trial, const Json& reply, int status) {
  if (reply.contains("error")) {
    trial.outcome = "error";
    trial.detail = reply.at("error").value("message", "");
    return;
  }
  const bool counted = reply.contains("reachable_states");
  trial.answer = counted ? reply.at("reachable_states").dump() : reply.value("verdict", "");
  trial.detail = reply.value("reason", "");
  const std::string over_lassos = reply.contains("over_lassos") ? reply.at("over_lassos").dump() : "";
  const bool decided = trial.answer != "unknown";
  if (decided && !trial.expected.empty() &&
      !(counted ? same_count(trial.answer, trial.expected) : trial.answer == trial.expected)) {
    trial.outcome = "wrong";
    trial.detail = "expected " + trial.expected;
  } else if (!over_lassos.empty() && !trial.expected_over_lassos.empty() && over_lassos != trial.expected_over_lassos) {
    trial.outcome = "wrong";
    trial.detail = "expected " + trial.expected_over_lassos + " over lassos";
  } else {
    trial.outcome = status > 3 ? "error" : decided || !over_lassos.empty() ? "decided" : "open";
  }
  // A signal to the whole group may reach the case first. As an error, it runs again next time.
  if (!decided && trial.detail.find("it was interrupted") != std::string::npos) trial.outcome = "error";
  if (!decided && !over_lassos.empty()) trial.answer = over_lassos + " over lassos";
}

bool gives(const std::vector<std::string>& options, const std::string& name, const std::string& short_name) {
  return std::any_of(options.begin(), options.end(), [&](const std::string& word) {
    return word == name || word.starts_with(name + "=") || word.starts_with(short_name);
  });
}

/// Nothing if the engine has no bound to work with.
std::optional<Trial> with_engine(Trial trial, const Json& entry, const std::string& engine,
                                 std::optional<std::size_t> bound) {
  trial.engine = engine;
  if (engine == "info") {
    trial.arguments = {"info"};
    trial.expected = entry.contains("reachable_states") ? entry.at("reachable_states").dump() : "";
    return trial;
  }
  trial.arguments = {"check", "--engine", engine};
  trial.expected = entry.value("expect", "");
  if (engine == "expansion" && entry.contains("over_lassos")) {
    bound = entry.at("over_lassos").at("k").get<std::size_t>();
    trial.expected_over_lassos = entry.at("over_lassos").at("truth").dump();
  } else if (entry.contains("bound")) {
    bound = entry.at("bound").get<std::size_t>();
  }
  if (engine == "expansion" && !bound) return std::nullopt;
  const auto options = entry.value("options", std::vector<std::string>());
  if (bound && engine != "auto" && engine != "exact" && !gives(options, "--bound", "-k"))
    append(trial.arguments, {"--bound", std::to_string(*bound)});
  return trial;
}

void add_case(const Json& entry, const fs::path& suite, const TrialSettings& settings, std::vector<Trial>& trials) {
  Trial base;
  base.suite = suite.string();
  base.name = entry.at("name").get<std::string>();
  base.timeout = settings.timeout;
  if (base.name.find(settings.match) == std::string::npos) return;
  auto files = entry.at("models").get<std::vector<std::string>>();
  if (entry.contains("formula")) files.push_back(entry.at("formula"));
  std::string contents = HYPERSTRIDE_VERSION + entry.dump();
  for (std::string& file : files) {
    file = fs::absolute(suite).parent_path() / file;
    contents += fs::is_regular_file(file) ? fingerprint(read_file(file)) : "missing";
  }
  const auto options = entry.value("options", std::vector<std::string>());
  if (!options.empty()) base.directory = fs::absolute(suite).parent_path();
  const bool checks =
      entry.contains("formula") || gives(options, "--formula", "-e") || gives(options, "--property", "--property=");
  for (const std::string& engine : checks ? settings.engines : std::vector<std::string>{"info"}) {
    std::optional<Trial> trial = with_engine(base, entry, engine, settings.bound);
    if (!trial) continue;
    append(trial->arguments, options);
    append(trial->arguments, {"--json", "--timeout", fmt::format("{}", settings.timeout), "--memory",
                              std::to_string(settings.mebibytes), "--"});
    trial->id = fingerprint(contents + join(trial->arguments, " "));
    append(trial->arguments, files);
    trials.push_back(std::move(*trial));
  }
}

}  // namespace

std::string Trial::to_json() const {
  Json json = *this;
  json["format_version"] = kFormatVersion;
  if (!directory.empty()) json["directory"] = directory;
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::optional<Trial> Trial::from_json(const std::string& line) {
  try {
    const Json json = Json::parse(line);
    auto trial = json.get<Trial>();
    trial.directory = json.value("directory", "");
    return trial;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

void Trial::run(const std::string& program) {
  std::vector<std::string> command{program};
  append(command, arguments);
  const std::optional<Finished> finished =
      run_program(command, Budget().slice(timeout + kGraceSeconds), directory.empty() ? "." : directory);
  outcome = "error";
  detail = "cannot start " + program;
  if (!finished) return;
  seconds = finished->seconds;
  mebibytes = finished->peak_mebibytes;
  const Json reply = Json::parse(finished->output, nullptr, false);
  if (finished->killed) {
    outcome = "open";
    answer = "unknown";
    detail = "killed at the time limit";
  } else if (reply.is_object()) {
    judge(*this, reply, finished->status);
  } else {
    detail = fmt::format("ended with status {} and no result", finished->status);
  }
}

std::vector<Trial> read_suite(const std::string& path, const TrialSettings& settings) {
  const fs::path file = fs::is_directory(path) ? fs::path(path) / "suite.jsonl" : fs::path(path);
  const std::shared_ptr<const Source> source = decode(file, read_file(file));
  const std::string& text = source->text();
  std::vector<Trial> trials;
  std::set<std::string> names;
  for (std::size_t begin = 0; (begin = text.find_first_not_of(" \t\n", begin)) != std::string::npos;) {
    const Span line{source.get(), begin, std::min(text.find('\n', begin), text.size())};
    begin = line.end;
    try {
      const Json entry = parse_json(line);
      if (!names.insert(entry.at("name")).second) throw InputError(line, "another case has this name");
      const std::string expected = entry.value("expect", "holds");
      if (expected != "holds" && expected != "violated") throw InputError(line, "'expect' is 'holds' or 'violated'");
      add_case(entry, file, settings, trials);
    } catch (const Json::exception& error) {
      throw InputError(line, "this is no case of a suite: " + json_complaint(error));
    }
  }
  return trials;
}

}  // namespace hs::cli
