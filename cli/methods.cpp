#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "arguments.hpp"
#include "console.hpp"
#include "methods/registry.hpp"
#include "writers/json.hpp"

namespace hs::cli {
namespace {

int run_methods(const Arguments& arguments) {
  if (!arguments.files.empty()) throw InputError("methods takes no files");
  nlohmann::ordered_json json{{"format_version", kFormatVersion}};
  std::string text;
  for (const Method& method : all_methods()) {
    json["methods"].push_back({{"name", method.name},
                               {"kind", method.kind_name()},
                               {"description", method.description},
                               {"applies_to", method.applies_to()}});
    text += fmt::format("{:<19}{:<11}{}\n", method.name, method.kind_name(), method.description);
    if (method.kind != Method::Kind::Prover) text += fmt::format("{:<30}for {}\n", "", method.applies_to());
  }
  print(arguments.has("json") ? json.dump(2) + "\n" : text);
  return 0;
}

}  // namespace

Command methods_command() {
  return {"methods",
          "List the methods that check can use.\n"
          "Any prover runs on any product. 'check --method' and 'check --without' choose among them.",
          "[options]",
          "  hyperstride methods\n"
          "  hyperstride check examples/delay.smv examples/od.hltl --method pdr\n",
          {{"json", "", "print the list as one JSON object"}},
          run_methods};
}

}  // namespace hs::cli
