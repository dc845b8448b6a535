#include "models/translate.hpp"

#include <filesystem>

#include "base/files.hpp"
#include "console.hpp"
#include "inputs.hpp"
#include "outputs.hpp"
#include "writers/dot.hpp"
#include "writers/setup.hpp"

namespace hs::cli {
namespace {

/// In the order that `check` takes them.
std::vector<std::string> plain_paths(const Problem& problem, const std::filesystem::path& directory) {
  std::vector<std::string> paths;
  for (const Quantifier& quantifier : problem.prefix)
    paths.push_back(directory / (std::to_string(paths.size() + 1) + "-" + quantifier.name + ".kripke"));
  paths.push_back(directory / "formula.hltl");
  return paths;
}

void write_plain(const PlainProblem& plain, const std::vector<std::string>& paths) {
  std::error_code ignored;
  std::filesystem::create_directories(std::filesystem::path(paths[0]).parent_path(), ignored);
  for (std::size_t place = 0; place <= plain.models.size(); ++place) {
    const bool is_model = place < plain.models.size();
    const std::string& path = is_model ? paths[place] : paths.back();
    write_file(path, is_model ? plain.models[place] : plain.sentence);
    print(path + "\n");
  }
}

int run_translate(const Arguments& arguments) {
  if (!arguments.has("to")) throw InputError("translate needs --to: ltl, hyperltl or automaton");
  const std::string target = arguments.choice("to", {"ltl", "hyperltl", "automaton"});
  if (target == "hyperltl" && !arguments.has("output"))
    throw InputError("--to hyperltl writes several files, so it needs -o DIRECTORY");
  const Outputs outputs = target == "hyperltl" ? Outputs(arguments, {}, {"output"}) : Outputs(arguments, {"output"});
  Inputs inputs(arguments);
  const Problem problem = inputs.problem(arguments.files);
  outputs.expect_apart_from(files_of(problem));
  expect_no_trajectories(problem, "translate");
  if (target != "hyperltl") {
    std::string text;
    inputs.within_limits(
        [&](const Budget&) { text = target == "ltl" ? translate_to_ltl(problem) : automaton_dot(problem); });
    deliver(arguments.text("output"), text);
    return 0;
  }
  const std::vector<std::string> paths = plain_paths(problem, arguments.text("output"));
  expect_no_input_among(paths, problem, "-o");
  PlainProblem plain;
  inputs.within_limits([&](const Budget& budget) { plain = translate_to_hyperltl(problem, budget); });
  write_plain(plain, paths);
  return 0;
}

}  // namespace

Command translate_command() {
  return {
      "translate",
      "Rewrite a problem as LTL, as plain HyperLTL, or as an automaton.",
      "MODEL... FORMULA --to TARGET [options]",
      "  hyperstride translate examples/delay.smv -e 'forall x. X_{out} out[x] > 0' --to ltl\n"
      "  hyperstride translate examples/delay.smv examples/od.hltl --to hyperltl -o plain\n"
      "  hyperstride translate examples/delay.smv examples/od.hltl --to automaton -o body.dot\n",
      with_problem_options({{"to", "TARGET",
                             "ltl: stutter sets on one trace as plain LTL; hyperltl: a decidable problem as plain "
                             "HyperLTL over Kripke structures; automaton: the body's asynchronous automaton, as DOT"},
                            {"output,o", "PATH", "a file, or for hyperltl a directory"}}),
      run_translate};
}

}  // namespace hs::cli
