#include "sat/cone_solver.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <random>

#include "model/bits.hpp"
#include "sat/solver.hpp"
#include "support/random.hpp"

namespace hs::test {
namespace {

RC_GTEST_PROP(ConeSolver, AgreesWithCadicalOverManyCalls, ()) {
  std::mt19937 random(pick(1 << 30));
  Circuit circuit;
  Signals pool;
  const auto any = [&] { return pool[random() % pool.size()] ^ (random() % 2 == 0); };
  const auto some = [&](std::size_t count) {
    Signals signals(count);
    std::generate(signals.begin(), signals.end(), any);
    return signals;
  };
  while (pool.size() < 20) pool.push_back(circuit.leaf());
  while (pool.size() < 120) {
    const Signals s = some(3);
    pool.push_back(random() % 2 == 0 ? circuit.both(s[0], s[1]) : circuit.choose(s[0], s[1], s[2]));
  }

  ConeSolver ours(circuit);
  SatSolver theirs(circuit);
  std::vector<Signals> required;
  for (int call = 0; call < 60; ++call) {
    if (random() % 3 == 0) {
      required.push_back(some(1 + random() % 5));
      ours.require_any(required.back());
      theirs.require_any(required.back());
    }
    Signals assumptions = some(random() % 8);
    const Signals clause = some(random() % 3);
    const bool satisfiable = ours.solve(assumptions, {}, clause);
    RC_ASSERT(satisfiable == theirs.solve(assumptions, {}, clause));
    if (!satisfiable) {
      std::erase_if(assumptions, [&](Signal s) { return !ours.failed(s); });
      RC_ASSERT(!theirs.solve(assumptions, {}, clause));
      continue;
    }
    for (const Signal leaf : std::span(pool).first(20)) assumptions.push_back(leaf ^ !ours.value(leaf));
    RC_ASSERT(theirs.solve(assumptions, {}, clause));
  }
}

TEST(ConeSolver, GetsThroughAQuestionThatTakesThousandsOfConflicts) {
  Circuit circuit;
  Signals a(6);
  Signals b(6);
  for (Signals* word : {&a, &b}) std::generate(word->begin(), word->end(), [&] { return circuit.leaf(); });
  const Signals one = bits::multiply(circuit, bits::resize(a, 12, false), bits::resize(b, 12, false));
  const Signals other = bits::multiply(circuit, bits::resize(b, 12, false), bits::resize(a, 12, false));
  Signals differences;
  for (std::size_t i = 0; i < one.size(); ++i) differences.push_back(circuit.differ(one[i], other[i]));
  ConeSolver solver(circuit);
  EXPECT_FALSE(solver.solve({}, {}, differences));
  EXPECT_TRUE(solver.solve({bits::equal(circuit, one, 59 * 61)}, {}));
}

}  // namespace
}  // namespace hs::test
