#include "support/problems.hpp"

#include <fmt/core.h>

#include "base/files.hpp"
#include "base/text.hpp"
#include "models/census.hpp"
#include "models/prepare.hpp"
#include "readers/decode.hpp"
#include "trajectories/rewriting.hpp"

namespace hs::test {

std::string example(const std::string& name) { return read_file(EXAMPLES + name); }

Model raw_model(const std::string& text) {
  Warnings warnings;
  return read_model("model", text, {}, warnings).model;
}

Problem problem_of(const std::vector<std::string>& models, const std::string& formula, const std::string& assumption) {
  Warnings warnings;
  Models prepared;
  for (const std::string& text : models) prepared.push_back(prepare(raw_model(text), {}, warnings));
  return load_problem(decode("formula", formula), prepared,
                      assumption.empty() ? Sources() : Sources{decode("assumption", assumption)}, {}, warnings);
}

Census census_of(const std::string& model) { return take_census(raw_model(model), {}); }

Result check(const Problem& problem, Engine engine, std::optional<Position> bound, Loops loops) {
  return Checker({Budget(), SIZE_MAX / 2, nullptr}).check(problem, {engine, bound, loops, false});
}

bool holds(const std::string& model, const std::string& formula) {
  const Result result = check(problem_of({model}, formula), Engine::Exact);
  if (result.verdict == Verdict::Unknown) throw InternalError("undecided: " + result.reason);
  return result.verdict == Verdict::Holds;
}

std::string error_in(const std::string& model, const std::string& formula) {
  try {
    static_cast<void>(problem_of({model}, formula));
    return "no error";
  } catch (const InputError& error) {
    return fmt::format("{}:{}: {}", error.diagnostic().line, error.diagnostic().column, error.diagnostic().message);
  }
}

std::string word(const std::string& letters) {
  const std::vector<std::string> states = split(letters, ' ');
  std::string text = "AP: \"a\" \"b\" \"c\"\nInit: 0\n--BODY--\n";
  std::size_t loop = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (states[i][0] == '(') loop = i;
    text += fmt::format("State: {} {{", i);
    for (const char letter : states[i]) text += is_letter(letter) ? fmt::format("{} ", letter - 'a') : "";
    text += fmt::format("}}\n{}\n", i + 1 < states.size() ? i + 1 : loop);
  }
  return text + "--END--\n";
}

}  // namespace hs::test
