#pragma once

#include "arguments.hpp"
#include "methods/race.hpp"
#include "readers/load.hpp"

/// What the subcommands that take models and a formula have in common.
namespace hs::cli {

/// The options for designs, resets and limits, after `more`.
[[nodiscard]] std::vector<Option> with_model_options(std::vector<Option> more);
/// Those, and the ways to give a formula and assumptions.
[[nodiscard]] std::vector<Option> with_problem_options(std::vector<Option> more);

class Inputs {
public:
  /// The time limit starts now.
  explicit Inputs(const Arguments& arguments);

  /// True unless `files` can only be a model whose own specifications are meant.
  [[nodiscard]] bool has_formula(const std::vector<std::string>& files) const;
  /// From models and, unless an option gives the formula, a formula file. Prints the warnings.
  Problem problem(const std::vector<std::string>& files);
  /// The model is as its reader gave it.
  ModelFile model_file(const std::vector<std::string>& paths, bool with_specifications);
  [[nodiscard]] Sources assumptions() const;
  [[nodiscard]] ReadOptions read_options(bool with_specifications, const Budget& budget) const;
  /// Runs work that is no engine under the same limits, and gives up if they end it.
  void within_limits(const std::function<void(const Budget&)>& work, const char* stage = "working");
  /// The same for work that reads input.
  void while_reading(const std::function<void(const Budget&)>& work);
  /// Runs work that must own what it uses, as it goes on after a limit has ended the wait. Gives the reason then.
  /// Unless it `is_optional`, it may go a second past the time limit.
  std::string after_verdict(std::function<void()> work, bool is_optional = false);

  Limits limits;
  Warnings warnings;

private:
  Problem read_problem(std::vector<std::string> files, const Budget& budget);

  const Arguments& arguments_;
  std::optional<double> grace_end_;
  std::deque<Race> races_;
};

/// Reports `unknown` for a run that a limit ended before it had a result, and leaves.
[[noreturn]] void give_up(const std::string& reason, bool json);

}  // namespace hs::cli
