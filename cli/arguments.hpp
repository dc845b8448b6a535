#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hs::cli {

enum ExitStatus : int { kHolds = 0, kViolated = 1, kBadInput = 2, kUnknown = 3, kInternalError = 4 };

inline constexpr std::size_t kMostJobs = 1024;

struct Option {
  std::string name;   ///< "bound", or "bound,k" with a short form.
  std::string value;  ///< How the help names its value; empty for a switch.
  std::string help;
  bool repeats = false;
};

/// The parsed command line of one subcommand. Bad values throw InputError.
class Arguments {
public:
  Arguments(const std::vector<Option>& options, const std::vector<std::string>& words);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = {}) const;
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const;
  /// All values, split at commas.
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  /// From 1 to `most`.
  [[nodiscard]] std::optional<std::size_t> count(const std::string& name, std::size_t most) const;
  [[nodiscard]] std::optional<double> seconds(const std::string& name) const;
  /// One of `choices`; the first if the option is absent.
  [[nodiscard]] std::string choice(const std::string& name, const std::vector<std::string>& choices) const;

  std::vector<std::string> files;

private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  [[nodiscard]] std::string help() const;

  std::string name;
  std::string summary;
  std::string usage;
  std::string examples;
  std::vector<Option> options;
  int (*run)(const Arguments&);
};

Command check_command();
Command info_command();
Command replay_command();
Command export_command();
Command translate_command();
Command bench_command();
Command methods_command();

}  // namespace hs::cli
