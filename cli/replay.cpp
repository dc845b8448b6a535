#include "base/files.hpp"
#include "base/text.hpp"
#include "console.hpp"
#include "inputs.hpp"
#include "readers/decode.hpp"
#include "verdict/reproduce.hpp"
#include "writers/json.hpp"
#include "writers/setup.hpp"

namespace hs::cli {
namespace {

int run_replay(const Arguments& arguments) {
  if (arguments.files.size() < (arguments.has("file-list") ? 1U : 2U))
    throw InputError("expected a model, a formula and a saved result; see --help");
  Inputs inputs(arguments);
  const Problem problem = inputs.problem({arguments.files.begin(), arguments.files.end() - 1});
  SavedResult saved;
  inputs.while_reading([&](const Budget&) {
    saved = read_saved_result(*decode(arguments.files.back(), read_file(arguments.files.back())));
  });
  std::vector<std::string> differences = setup_differences(saved.setup, problem);
  if (!saved.formula.empty() && saved.formula != problem.text)
    differences.push_back("formula: '" + saved.formula + "' then");
  Reproduction outcome;
  Warnings warnings;
  inputs.within_limits([&](const Budget& budget) { outcome = reproduce(problem, saved, budget, warnings); });
  print_warnings(warnings);
  const std::string word = !outcome.reproduced   ? "unknown"
                           : *outcome.reproduced ? name_of(saved.verdict)
                                                 : "not reproduced";
  std::string text = word + "\n" + outcome.reason + "\n";
  if (!differences.empty()) text += "The saved result answered another question:\n";
  for (const std::string& difference : differences) text += "  " + printable(difference) + "\n";
  print(arguments.has("json") ? replay_json(outcome.reproduced, saved.verdict, outcome.reason, differences) : text);
  if (!outcome.reproduced) return kUnknown;
  return *outcome.reproduced == (saved.verdict == Verdict::Violated) ? kViolated : kHolds;
}

}  // namespace

Command replay_command() {
  return {"replay",
          "Check a saved counterexample or witness again.\n"
          "As a regression test it exits with 1 while a counterexample stands or once a witness is lost, and with 0\n"
          "otherwise. That says nothing about other traces.",
          "MODEL... FORMULA RESULT.json [options]",
          "  hyperstride check examples/delay_leak.smv examples/od.hltl --json > leak.json\n"
          "  hyperstride replay examples/delay.smv examples/od.hltl leak.json\n",
          with_problem_options({{"json", "", "print one JSON object"}}),
          run_replay};
}

}  // namespace hs::cli
