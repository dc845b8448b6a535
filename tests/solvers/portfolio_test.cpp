#include "methods/portfolio.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "base/diagnostic.hpp"
#include "base/work.hpp"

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

TEST(Portfolio, OnOneCoreTurnsGoByWorkAndNotByTime) {
  const auto turns = [](std::chrono::microseconds delay) {
    const auto log = std::make_shared<std::string>();
    const auto method = [log](char name, std::chrono::microseconds pause) {
      return [=](const Budget& budget) {
        for (int i = 0; i < 40; ++i) {
          std::this_thread::sleep_for(pause);
          count_work(1'000'000);
          budget.check();
          *log += name;
        }
        return std::optional(name);
      };
    };
    const auto nested = [=](const Budget& budget) {
      return std::optional(first_answer<char>({{1, method('a', delay)}, {1, method('b', {})}}, budget));
    };
    const char winner = first_answer<char>({{3, nested}, {1, method('c', {})}}, {});
    return *log + winner;
  };
  const std::string quick = turns({});
  EXPECT_EQ(turns(std::chrono::microseconds(1500)), quick);
  EXPECT_GT(std::count(quick.begin(), quick.end(), 'c'), 20);
  EXPECT_EQ(quick.back(), 'a');
}

}  // namespace
}  // namespace hs::test
