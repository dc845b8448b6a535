// A scheduler that skips a position which the sentence compares would make a false proof, so the product meets the
// evaluator on every kind of body. `tests/random` does the same for programs with data.

#include "programs/product_program.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "support/problems.hpp"
#include "support/random.hpp"

namespace hs::test {
namespace {

bool is_proved_on_terms(const Problem& problem) {
  bool is_proved = false;
  try {
    Budget().attempt(0.1,
                     [&](const Budget& slice) { is_proved = by_product_program(Query(problem), slice).has_value(); });
  } catch (const TooLarge&) {
    RC_DISCARD("the product does not apply");
  }
  return is_proved;
}

void expect_no_false_proof(const std::string& quantifiers, const std::string& body, bool few_traces) {
  const Graph graph = Graph::random(2 + pick(few_traces ? 5 : 3), few_traces);
  const std::string sentence = prefix_text(quantifiers) + body;
  RC_LOG() << graph.text() << sentence << "\n";
  const Problem problem = problem_of({graph.text()}, sentence);
  const std::vector<Run> lassos =
      graph.lassos(*problem.prefix[0].model, static_cast<Position>(graph.labels.size() + (few_traces ? 0 : 1)));
  RC_PRE(!lassos.empty() && lassos.size() <= (quantifiers.size() == 2 ? 40 : 10));
  const bool is_proved = is_proved_on_terms(problem);
  RC_TAG(is_proved, truth_over(problem, lassos) == (quantifiers[0] == 'A'));
  RC_ASSERT(!is_proved || truth_over(problem, lassos) == (quantifiers[0] == 'A'));
}

/// Several parts, so that the goal has several threads.
std::string combined_bodies(std::size_t traces) {
  std::string body = "(" + random_body(traces, Language::Whole) + ")";
  for (int more = pick(3); more > 0; --more)
    body += (pick(3) == 0 ? " & (" : " | (") + random_body(traces, Language::Whole) + ")";
  return body;
}

/// Mostly true of two traces, so that several of them are too, and all have to be followed.
std::string plain_demand(const std::string& one, const std::string& other) {
  const auto any = [](const std::vector<std::string>& options) {
    return options[pick(static_cast<int>(options.size()))];
  };
  const auto step = [&] {
    return any({"", "_{a}", "_{a}", "_{b}", "_{b}", "_{a, b}", "_{a[" + one + "], b[" + other + "]}"});
  };
  const auto test = [&] {
    return "(" + any({"a", "!a", "b", "!b"}) + "[" + one + "] " + any({"|", "|", "=", "&"}) + " " + any({"a", "b"}) +
           "[" + other + "])";
  };
  const std::string inner =
      any({test(), test(), "F" + step() + " " + test(), "G" + step() + " " + test(), "X" + step() + " " + test(),
           "<" + one + "> F" + step() + " " + test(), "<" + one + "," + other + "> G " + test()});
  return "(" + any({"G" + step(), "F" + step(), test() + " U" + step(), "<" + other + "> F" + step()}) + " (" + inner +
         "))";
}

RC_GTEST_PROP(ProductProgram, MissesNoPairOfTracesThatMeetsSeveralDemands, ()) {
  const std::string quantifiers = std::vector<std::string>{"EE", "EE", "EEE", "AE"}[pick(4)];
  std::string body = plain_demand("x", "y");
  for (int more = pick(3); more > 0; --more) body += " & " + plain_demand(quantifiers.size() == 3 ? "z" : "y", "x");
  expect_no_false_proof(quantifiers, body, quantifiers == "AE" || pick(3) > 0);
}

TEST(ProductProgram, LetsEveryFairTraceGoOnOnceTheGoalIsMet) {
  // One trace could leave its loop at each step, but is fair only if it never does.
  const Graph graph{{0, 1, 2}, {{0, 1}, {1}, {2}}, {0, 2}, {0, 2}};
  const Problem problem = problem_of({graph.text()}, "forall x. forall y. b[y] -> b[x]");
  EXPECT_FALSE(by_product_program(Query(problem), {}));
}

RC_GTEST_PROP(ProductProgram, ProvesNothingFalseOfAnyBody, ()) {
  const std::string quantifiers = std::vector<std::string>{"AA", "AA", "EE", "AAA"}[pick(4)];
  expect_no_false_proof(quantifiers, combined_bodies(quantifiers.size()), pick(2) == 0);
}

RC_GTEST_PROP(ProductProgram, ProvesNothingFalseUnderAlternation, ()) {
  const std::string quantifiers = std::vector<std::string>{"AE", "AE", "EA", "AAE", "AEE"}[pick(5)];
  expect_no_false_proof(quantifiers, combined_bodies(quantifiers.size()), true);
}

}  // namespace
}  // namespace hs::test
