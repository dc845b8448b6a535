#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hs::cli {

/// One case under one engine: what to run, what should come out, and once it has run, what did.
struct Trial {
  [[nodiscard]] std::string to_json() const;
  /// Nothing if the line is not a whole trial, as the last one of a killed run may not be.
  static std::optional<Trial> from_json(const std::string& line);

  /// Runs the case in a process of its own, and fills in the outcome.
  void run(const std::string& program);
  [[nodiscard]] bool is_decided() const { return outcome == "decided"; }

  std::string id;  ///< Changes with the files' contents, the options and the release.
  std::string suite;
  std::string name;
  std::string engine;
  std::vector<std::string> arguments;
  std::string directory;  ///< Where it runs, if its options may name files.
  double timeout = 0;
  std::string expected;  ///< Empty if unknown.
  std::string expected_over_lassos;

  std::string outcome;  ///< Empty until run; then decided, open, wrong or error.
  std::string answer;
  std::string detail;
  double seconds = 0;
  double mebibytes = 0;
};

struct TrialSettings {
  std::vector<std::string> engines;
  std::string match;
  std::optional<std::size_t> bound;
  double timeout = 0;
  std::size_t mebibytes = 0;
};

/// The trials of a suite file, or of a directory's suite.jsonl. Throws InputError.
[[nodiscard]] std::vector<Trial> read_suite(const std::string& path, const TrialSettings& settings);

}  // namespace hs::cli
