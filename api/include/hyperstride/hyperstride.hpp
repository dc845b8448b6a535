#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

/// The hyperstride model checker as a library: load a problem, check it, read the result.
namespace hyperstride {

/// Bad input. `what()` is the message with its place and the line quoted. A failed self-check is a std::logic_error.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;

  std::string file;
  std::size_t line = 0;  ///< From 1, or 0 if there is no place to point at.
  std::size_t column = 0;
};

struct LoadOptions {
  std::string top;                       ///< The top module of a Verilog design.
  std::vector<std::string> assumptions;  ///< LTL formulas that every trace must satisfy.
  // The rest are as the options of the command line.
  std::vector<std::string> further_tops{};  ///< After `top`, for a model for each quantifier.
  std::vector<std::string> file_lists{};
  std::vector<std::string> include_directories{};
  std::vector<std::string> defines{};     ///< NAME or NAME=VALUE
  std::vector<std::string> parameters{};  ///< NAME=VALUE
  std::vector<std::string> resets{};
  unsigned reset_cycles = 1;
  std::string yosys{};
  std::vector<std::string> black_boxes{};
};

struct Options {
  std::string engine;  ///< As on the command line. If empty: "bounded" with a bound, else "auto".
  std::optional<unsigned> bound;
  bool independent_loops = false;
  std::optional<double> timeout_seconds;
  std::optional<std::size_t> memory_mebibytes;  ///< Counts the whole process. No limit by default.
  std::string certificate_directory{};          ///< If not empty, a proof is written there, in AIGER or SMT-LIB.
  std::vector<std::string> methods{};           ///< As `--method`.
  std::vector<std::string> without{};           ///< As `--without`.
};

/// `Holds` and `Violated` speak of the whole model.
enum class Verdict { Holds, Violated, Unknown };

struct Trace {
  std::string name;
  std::vector<std::map<std::string, std::string>> states;  ///< Values as NuSMV writes them: TRUE, 3, idle.
  std::optional<std::size_t> loop;                         ///< The state after the last; nothing for a prefix.
};

struct Result {
  Verdict verdict = Verdict::Unknown;
  std::string reason;         ///< Why the verdict is unknown.
  std::vector<Trace> traces;  ///< The counterexample or witness, if the verdict has one.
  std::vector<std::string> warnings;
  std::string json;        ///< All that `hyperstride check --json` prints.
  bool certified = false;  ///< The verdict rests on a proof that was checked again.
  std::string method{};    ///< The one that decided.
};

/// Models and a formula. Copies are cheap, and several threads may check one problem at once.
class Problem {
public:
  struct Data;

  explicit Problem(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  [[nodiscard]] const Data& data() const { return *data_; }

private:
  std::shared_ptr<const Data> data_;
};

/// One model for all quantifiers, or one for each, and a formula file. A design may take several files. Throws Error.
[[nodiscard]] Problem load(const std::vector<std::string>& models, const std::string& formula_file,
                           const LoadOptions& options = {});
/// The same with the formula as text.
[[nodiscard]] Problem load_text(const std::vector<std::string>& models, const std::string& formula,
                                const LoadOptions& options = {});

/// Throws Error on bad options.
[[nodiscard]] Result check(const Problem& problem, const Options& options = {});

}  // namespace hyperstride
