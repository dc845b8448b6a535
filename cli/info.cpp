#include "console.hpp"
#include "inputs.hpp"
#include "symbolic/census.hpp"
#include "writers/json.hpp"

namespace hs::cli {
namespace {

int run_info(const Arguments& arguments) {
  if (arguments.files.size() != 1) throw InputError("info takes one model");
  Inputs inputs(arguments);
  const Model model = inputs.model_file(arguments.files[0], false).model;
  print_warnings(inputs.warnings);
  Census census;
  inputs.within_limits([&](const Budget& budget) { census = take_census(model, budget); });
  print(arguments.has("json") ? census_json(model, census, inputs.warnings) : describe(model, census, terminal()));
  return 0;
}

}  // namespace

Command info_command() {
  return {"info",
          "Show a model's variables, reachable states, dead ends and range errors.",
          "MODEL [options]",
          "  hyperstride info examples/delay.smv\n",
          with_model_options({{"json", "", "print one JSON object"}}),
          run_info};
}

}  // namespace hs::cli
