#include <gmock/gmock.h>

#include <hyperstride/hyperstride.hpp>

namespace hyperstride {
namespace {

TEST(Library, LoadsChecksAndReturnsTraces) {
  const Result result = check(load({EXAMPLES "delay_leak.smv"}, EXAMPLES "od.hltl"));
  ASSERT_EQ(result.verdict, Verdict::Violated);
  ASSERT_EQ(result.traces.size(), 2U);
  EXPECT_NE(result.traces[0].states.back().at("out"), result.traces[1].states.back().at("out"));
  EXPECT_THAT(result.json, testing::HasSubstr(R"("verdict":"violated")"));
}

TEST(Library, TakesAssumptionsAndBounds) {
  EXPECT_EQ(check(load({EXAMPLES "delay_leak.smv"}, EXAMPLES "od.hltl", {"", {"secret < 3"}})).verdict, Verdict::Holds);
  Options options;
  options.bound = 2;
  EXPECT_EQ(check(load({EXAMPLES "delay_leak.smv"}, EXAMPLES "od.hltl"), options).verdict, Verdict::Unknown);
}

TEST(Library, ChoosesMethodsAndNamesTheOneThatDecided) {
  const Problem problem = load({EXAMPLES "delay.smv"}, EXAMPLES "od.hltl");
  Options options;
  options.methods = {"bdd"};
  EXPECT_EQ(check(problem, options).method, "bdd");
  options.without = {"none-such"};
  EXPECT_THROW(static_cast<void>(check(problem, options)), Error);
}

TEST(Library, ReadsADesignWithItsParametersAndItsReset) {
  LoadOptions options;
  options.parameters = {"WIDTH=3"};
  const char* formula = "forall x. X (empty[x] & data_in[x] < 8)";
  EXPECT_EQ(check(load_text({EXAMPLES "hardware/queue.v"}, formula, options)).verdict, Verdict::Violated);
  options.resets = {"rst"};
  EXPECT_EQ(check(load_text({EXAMPLES "hardware/queue.v"}, formula, options)).verdict, Verdict::Holds);
}

TEST(Library, ThrowsLocatedErrors) {
  try {
    static_cast<void>(load_text({EXAMPLES "delay.smv"}, "forall x.\n  G ot[x] = 0"));
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(std::pair(error.line, error.column), (std::pair<std::size_t, std::size_t>(2, 5)));
  }
}

}  // namespace
}  // namespace hyperstride
