#include <gmock/gmock.h>

#include "engines/replay.hpp"
#include "logic/evaluator.hpp"
#include "provers/emptiness.hpp"
#include "support/problems.hpp"

namespace hs::test {
namespace {

using testing::HasSubstr;

/// By the plain evaluator, on one word for x and one for y.
bool is_true(const std::string& body, const std::string& x, const std::string& y = "(-)") {
  const Problem problem = problem_of({word(x), word(y)}, "forall x. forall y. " + body);
  std::vector<Run> runs;
  for (const Quantifier& quantifier : problem.prefix) {
    Signals latches;
    for (const Latch& latch : quantifier.model->system.latches) latches.push_back(latch.current);
    runs.emplace_back(quantifier.model->system, *some_trace(*quantifier.model, latches, {}));
  }
  return Evaluator(problem.formulas, runs, 2).truth(problem.body) == Truth::True;
}

TEST(Evaluator, AStutterStepGoesToTheStartOfTheNextSegment) {
  EXPECT_TRUE(is_true("X_{a} c[x]", "a ab a c (-)"));
  EXPECT_FALSE(is_true("X_{a} b[x]", "a ab a c (-)"));
  EXPECT_TRUE(is_true("X_{a, b} b[x]", "a ab a c (-)"));
}

TEST(Evaluator, InALastSegmentEveryPositionIsAStep) {
  EXPECT_TRUE(is_true("X_{a} b[x] & X_{a} X_{a} c[x]", "a ab ac (a)"));
  EXPECT_TRUE(is_true("F_{a} c[x]", "- (a ac)"));
  EXPECT_FALSE(is_true("F_{a} c[x]", "(- a ac)"));
}

TEST(Evaluator, StutterSetsTakeTemporalFormulas) {
  EXPECT_TRUE(is_true("X_{a U b} c[x] & !F_{a U b} b[x]", "a a b b (c)"));
}

TEST(Evaluator, StutteringLinesUpTracesOfDifferentSpeed) {
  EXPECT_TRUE(is_true("G_{a} (a[x] <-> a[y])", "- - - (a -)", "(- a a a)"));
  EXPECT_FALSE(is_true("G (a[x] <-> a[y])", "- - - (a -)", "(- a a a)"));
}

TEST(Evaluator, OnlyTheTracesOfTheContextMove) {
  EXPECT_TRUE(is_true("<y> X X <x,y> G (a[x] <-> a[y])", "(a - -)", "b b (a - -)"));
  EXPECT_TRUE(is_true("<y> G a[x]", "a (-)"));
  EXPECT_FALSE(is_true("<y> F <x> X b[x] & b[y]", "a (b)", "- (b)"));
}

TEST(Evaluator, AnOrbitRunsToTheCommonMultipleOfThePeriods) {
  EXPECT_TRUE(is_true("F (a[x] & a[y])", "(- - a)", "(- - - - a)"));
  EXPECT_FALSE(is_true("F (a[x] & a[y])", "(- a)", "(- - a -)"));
}

TEST(Evaluator, ReleaseAndWeakUntilNeedNoGoal) {
  EXPECT_TRUE(is_true("(a[x] W b[x]) & (b[x] R a[x]) & !(a[x] U b[x])", "(a)"));
  EXPECT_TRUE(is_true("(a[x] W b[x]) & !(b[x] R a[x])", "a (b)"));
}

TEST(Evaluator, APrefixSettlesOnlyWhatItShows) {
  Problem problem = problem_of({word("a b (c)")}, "forall x. F b[x] & G !c[x]");
  Trace prefix = *some_trace(*problem.prefix[0].model, {}, {});
  prefix.inputs.resize(2, prefix.inputs[0]);
  prefix.loop.reset();
  const std::vector<hs::Run> runs{{problem.prefix[0].model->system, prefix}};
  Evaluator evaluator(problem.formulas, runs, 1);
  EXPECT_EQ(evaluator.truth(problem.outline.operands[0].formula), Truth::True);
  EXPECT_EQ(evaluator.truth(problem.outline.operands[1].formula), Truth::Open);
}

TEST(Replay, RefusesTracesThatAreNoCounterexample) {
  const Problem problem = problem_of({word("a b (c)")}, "forall x. F b[x]");
  Signals latches;
  for (const Latch& latch : problem.prefix[0].model->system.latches) latches.push_back(latch.current);
  Trace trace = *some_trace(*problem.prefix[0].model, latches, {});
  EXPECT_THROW(static_cast<void>(replay(problem, Answer::found({trace}), {})), InternalError);
  trace.start.flip();
  EXPECT_THROW(static_cast<void>(replay(problem, Answer::found({trace}), {})), InternalError);
}

Classification classified(const std::string& body) {
  return classify(problem_of({word("(a)")}, "forall x. exists y. " + body));
}

TEST(Fragment, IsTheSmallestThatHoldsTheSentence) {
  EXPECT_EQ(classified("G (a[x] <-> a[y])").fragment, Fragment::HyperLtl);
  EXPECT_EQ(classified("G_{b} c[y] & G_{a, b} (a[x] U_{b, a} a[y])").fragment, Fragment::SimpleStuttering);
  EXPECT_EQ(classified("<y> X <x,y> G (a[x] <-> a[y])").fragment, Fragment::BoundedContext);
  EXPECT_EQ(classified("<y> X_{a} <x,y> G_{a} (a[x] <-> a[y])").fragment, Fragment::SimpleBounded);
}

TEST(Fragment, NamesWhatMakesASentenceGeneral) {
  EXPECT_THAT(classified("G_{a} (a[x] = a[y]) & F (b[x] = b[y])").cause,
              HasSubstr("'G_{a} (a[x] = a[y])' at formula:1:21 and 'F (b[x] = b[y])' at formula:1:43"));
  EXPECT_THAT(classified("<y> F (a[x] = a[y])").cause, HasSubstr("the context '<y> F (a[x] = a[y])'"));
}

}  // namespace
}  // namespace hs::test
