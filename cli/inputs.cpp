#include "inputs.hpp"

#include "base/files.hpp"
#include "base/sorted.hpp"
#include "console.hpp"
#include "prepare.hpp"
#include "readers/decode.hpp"
#include "writers/json.hpp"
#include "writers/properties.hpp"

namespace hs::cli {

std::vector<Option> with_model_options(std::vector<Option> more) {
  append(more,
         {{"top", "NAME", "the top module of a Verilog design"},
          {"timeout", "SECONDS", "give up after this long"},
          {"memory", "MIB", "give up above this much memory (default " + std::to_string(Limits().mebibytes) + ")"}});
  return more;
}

std::vector<Option> with_problem_options(std::vector<Option> more) {
  append(
      more,
      {{"formula,e", "TEXT", "the formula itself, instead of a file"},
       {"property", "NAME",
        "observational-determinism, noninterference, generalised-noninterference or refinement, instead of a formula"},
       {"low-in", "NAMES", "its public inputs: names or globs, with commas", true},
       {"high-in", "NAMES", "its secret inputs", true},
       {"low-out", "NAMES", "its public outputs", true},
       {"lockstep", "", "compare step by step, not up to stuttering"},
       {"assume", "LTL", "consider only the traces that satisfy this formula", true}});
  return with_model_options(std::move(more));
}

Inputs::Inputs(const Arguments& arguments) : arguments_(arguments) {
  constexpr std::size_t kMostMebibytes = std::size_t{1} << 30U;
  limits.interrupt = &catch_interrupts();
  limits.budget = Budget(*limits.interrupt).slice(arguments.seconds("timeout").value_or(kForever));
  limits.mebibytes = arguments.count("memory", kMostMebibytes).value_or(limits.mebibytes);
  if (arguments.has("formula") && arguments.has("property")) throw InputError("give either -e or --property, not both");
  for (const std::string option : {"low-in", "high-in", "low-out", "lockstep"}) {
    if (arguments.has(option) && !arguments.has("property")) throw InputError("--" + option + " goes with --property");
  }
}

ReadOptions Inputs::read_options(bool with_specifications) const {
  return {arguments_.text("top"), with_specifications, limits.budget};
}

bool Inputs::has_formula(const std::vector<std::string>& files) const {
  return files.size() != 1 || arguments_.has("formula") || arguments_.has("property");
}

Sources Inputs::assumptions() const {
  Sources sources;
  for (const std::string& text : arguments_.all("assume")) sources.push_back(decode("--assume", text));
  return sources;
}

ModelFile Inputs::model_file(const std::string& path, bool with_specifications) {
  return read_model(path, read_file(path), read_options(with_specifications), warnings);
}

Problem Inputs::problem(std::vector<std::string> files) {
  std::shared_ptr<const Source> formula;
  const bool in_file = !arguments_.has("formula") && !arguments_.has("property");
  if (files.size() < (in_file ? 2 : 1))
    throw InputError(in_file ? "expected a model and a formula; see --help" : "expected a model; see --help");
  if (in_file) {
    formula = decode(files.back(), read_file(files.back()));
    files.pop_back();
  }
  const Models models = load_models(files, read_options(false), warnings);
  if (arguments_.has("formula")) formula = decode("-e", arguments_.text("formula"));
  if (arguments_.has("property")) {
    formula = decode("--property", property_sentence({arguments_.text("property"), arguments_.list("low-in"),
                                                      arguments_.list("high-in"), arguments_.list("low-out"),
                                                      arguments_.has("lockstep")},
                                                     models));
  }
  Problem result = read_problem(formula, models, assumptions(), warnings);
  print_warnings(warnings);
  return result;
}

void Inputs::within_limits(const std::function<void(const Budget&)>& work) {
  Race race(limits, progress_listener());
  race.start("hyperstride", [&work](const Budget& budget, Progress& progress) {
    progress.stage = "working";
    work(budget);
    return Answer::impossible();
  });
  const Answer answer = race.wait(true)[0].answer;
  if (answer.outcome == Answer::Outcome::Open) give_up(answer.reason, arguments_.has("json"));
}

void give_up(const std::string& reason, bool json) {
  if (json) print(unknown_json(reason));
  print_error("unknown: " + reason + "\n");
  leave(kUnknown);
}

}  // namespace hs::cli
