#include "portfolio.hpp"

#include <gtest/gtest.h>

#include "base/diagnostic.hpp"

namespace hs::test {
namespace {

std::optional<int> endless(const Budget& budget) {
  while (true) budget.check();
}

TEST(Portfolio, OnOneCoreAnEndlessMethodDoesNotHoldUpTheOthers) {
  const auto patient = [](const Budget& budget) {
    for (const Budget slice = budget.slice(0.02); !slice.spent();) budget.check();
    return first_answer<int>({{1, endless}, {1, [](const Budget&) { return 7; }}}, budget);
  };
  EXPECT_EQ(first_answer<int>({{5, endless}, {1, patient}}, {}), 7);
}

TEST(Portfolio, PassesOnObstaclesErrorsAndTheEndOfTheBudget) {
  const auto nothing = [](const Budget&) { return std::optional<int>(); };
  const auto too_large = [](const Budget&) -> int { throw TooLarge("too wide"); };
  const auto broken = [](const Budget&) -> int { throw InternalError("broken"); };
  EXPECT_THROW(first_answer<int>({{1, too_large}, {1, nothing}}, {}), TooLarge);
  EXPECT_THROW(first_answer<int>({{1, endless}, {1, broken}}, {}), InternalError);
  EXPECT_THROW(first_answer<int>({{1, endless}, {1, nothing}, {0, broken}}, Budget().slice(0.01)), Interrupted);
}

}  // namespace
}  // namespace hs::test
