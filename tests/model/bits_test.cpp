#include "model/bits.hpp"

#include <gtest/gtest.h>

namespace hs {
namespace {

constexpr std::size_t kWidth = 4;

Signals number(int value) { return bits::constant(value, kWidth); }

TEST(Bits, ArithmeticAgreesWithTheMachineOnAllFourBitPairs) {
  Circuit c;
  for (int a = -8; a < 8; ++a) {
    for (int b = -8; b < 8; ++b) {
      EXPECT_EQ(bits::add(c, number(a), number(b)), number(a + b));
      EXPECT_EQ(bits::subtract(c, number(a), number(b)), number(a - b));
      EXPECT_EQ(bits::multiply(c, number(a), number(b)), number(a * b));
      EXPECT_EQ(bits::less(c, number(a), number(b), true), Signal::constant(a < b));
      EXPECT_EQ(bits::less(c, number(a), number(b), false), Signal::constant((a & 15) < (b & 15)));
      EXPECT_EQ(bits::shift(c, number(a), number(b), true, kFalse), number((a & 15) << (b & 15)));
      if (b == 0) continue;
      EXPECT_EQ(bits::divide(c, number(a), number(b), true), std::pair(number(a / b), number(a % b)));
      EXPECT_EQ(bits::divide(c, number(a), number(b), false),
                std::pair(number((a & 15) / (b & 15)), number((a & 15) % (b & 15))));
    }
  }
}

TEST(Circuit, SharesEqualGatesAndFoldsConstants) {
  Circuit c;
  const Signal a = c.leaf();
  const Signal b = c.leaf();
  EXPECT_EQ(c.both(a, b), c.both(b, a));
  EXPECT_EQ(c.same(a, !b), c.differ(b, a));
  EXPECT_EQ(c.both(c.both(a, b), !a), kFalse);
  EXPECT_EQ(c.choose(kTrue, a, b), a);
  EXPECT_EQ(c.conjuncts(c.all({a, c.same(a, b), kTrue})), (Signals{a, c.same(a, b)}));
}

}  // namespace
}  // namespace hs
