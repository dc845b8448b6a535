#include <gmock/gmock.h>

#include "support/problems.hpp"

namespace hs::test {
namespace {

using testing::HasSubstr;

constexpr const char* kFree = "MODULE main VAR a : boolean; b : boolean; n : 0..3; FROZENVAR k : 0..2;";

TEST(Programs, TakeAStepForEachAssignmentSkipAndTest) {
  const std::string program = R"(a : 1; b : 1;
    if (a) { b = true; } elif (b) { SKIP; }  -- two tests, and the missing else
    { a = true; }
    while (!b) { SKIP; b = a; })";
  EXPECT_TRUE(holds(program, "forall x. X X X (!a[x] & X (a[x] & X X (!b[x] & X G b[x])))"));
  EXPECT_TRUE(holds(program, R"(forall x. "#line"[x] = 2 & X X X "#line"[x] = 3 & F G "#line"[x] = end)"));
  EXPECT_EQ(census_of(program).reachable_states, 9);
}

TEST(Programs, ComputeOnVectorsOfBits) {
  const auto gives = [](const std::string& expression, int value) {
    return holds("v : 2; w : 4; v = t @ f; w = " + expression + ";", "forall x. X X w[x] = " + std::to_string(value));
  };
  EXPECT_TRUE(gives("2 * v", 5));
  EXPECT_TRUE(gives("v @ !v", 9));
  EXPECT_TRUE(gives("(v @ !v[1, 3]) @ false", 4));
  EXPECT_TRUE(gives("4 * true | false & false", 15));
}

TEST(Programs, ChooseValuesAndBranchesAndNameBitsInThreeWays) {
  const std::string program = "h : 2; o : 1; h = *; if * { o = h[1]; } else { SKIP; }";
  EXPECT_TRUE(holds(program, R"(exists A. F ({h_1}_A & !{h @ 0}_A & {"o@0"_A}))"));
  EXPECT_TRUE(holds(program, "exists A. F {h_1}_A & G !{o_0}_A"));
  EXPECT_TRUE(holds(program, "forall A. G ({o_0}_A -> {h_1}_A)"));
}

TEST(Programs, ErrorsAreLocated) {
  EXPECT_EQ(error_in("high : 2; high = hihg;"), "1:18: unknown variable 'hihg'; did you mean 'high'?");
  EXPECT_EQ(error_in("h : 2; while (h) { SKIP; }"), "1:14: this has width 2, where 1 is needed");
  EXPECT_EQ(error_in("h : 2; h = h[1, 2];"), "1:13: expected bits from 0 to 1, the lower first");
  EXPECT_EQ(error_in("h : 1; h : 1; SKIP;"), "1:8: 'h' is declared twice");
  EXPECT_EQ(error_in("h : 5000; SKIP;"), "1:5: a value must have from 1 to 4096 bits");
  EXPECT_EQ(error_in("h : 1; if (h) { SKIP;"), "1:22: expected a statement, found the end of the input");
}

TEST(TypedExplicitModels, HaveIntegersAndBooleans) {
  const std::string head = "Variables: (\"n\" Int) (\"b\" Bool)\nInit: 0\n--BODY--\nState: 0 ";
  const std::string rest = "\n0 1\nState: 1 {(\"b\" true) (\"n\" 128)}\n1\n--END--";
  const std::string model = head + R"({("n" -128) ("b" false)})" + rest;
  EXPECT_TRUE(holds(model, R"(forall A. G {"n"_A = -128 & !"b"_A | "n"_A = 128 & "b"_A})"));
  EXPECT_TRUE(holds(model, R"(exists A. exists B. F {"n"_A - "n"_B = 256})"));
  EXPECT_EQ(error_in(head + R"({("n" 1)})" + rest), "4:18: expected a value for 'b'");
  EXPECT_EQ(error_in(head + R"({("b" 1)})" + rest), "4:16: expected 'true' or 'false'");
  EXPECT_EQ(error_in(head + R"({("m" 1)})" + rest), "4:13: 'Variables:' has no 'm'");
}

TEST(Propositions, AreQuantifiedAnywhereInThePrefix) {
  const std::string even = "q & G (q <-> X !q) & G (q -> {a}_A)";
  EXPECT_TRUE(holds(word("(a -)"), "forall A. E q. " + even));
  EXPECT_FALSE(holds(word("(a a -)"), "forall A. E q. " + even));
  EXPECT_FALSE(holds(kFree, "E q. forall A. G (q <-> {a}_A)"));
  EXPECT_TRUE(holds(kFree, "A q. exists A. G (q <-> {a}_A)"));
  EXPECT_EQ(check(problem_of({word("(a)"), word("(b)")}, "forall x. E q. forall y. G (q <-> a[x] & b[y])", "G !c"),
                  Engine::Exact)
                .verdict,
            Verdict::Holds);
}

TEST(StutterSets, CanHaveMembersForOneTrace) {
  const auto verdict = [](const char* second) {
    return check(problem_of({word("a a - (a)"), word(second)}, "forall x. forall y. G_{a[x], b[y]} (a[x] = b[y])"),
                 Engine::Exact)
        .verdict;
  };
  EXPECT_EQ(verdict("ab a - a (b)"), Verdict::Holds);
  EXPECT_EQ(verdict("b - b (-)"), Verdict::Violated);
  EXPECT_THAT(error_in(kFree, "forall x. forall y. G_{a[x] & a[y]} a[x]"), HasSubstr("can read only one trace"));
  const char* namesake = "MODULE main VAR x : 0..1; r : array 0..1 of boolean; INVAR r[x]";
  EXPECT_TRUE(holds(namesake, "forall x. (X_{r[x + 0]} r[0][x]) <-> X r[0][x]"));
  EXPECT_FALSE(holds(namesake, "forall x. (X_{r[x]} r[0][x]) <-> X r[0][x]"));
}

TEST(PastOperators, LeaveTheirLettersToVariables) {
  const std::string model = "MODULE main VAR H : 0..1; S : boolean; T : boolean; Y : {O, Z}; INVAR S & T & Y = O";
  EXPECT_TRUE(holds(model, "forall x. G_{H - 1, S U T, H in {1}} (S[x] & (H * 2 < 3)[x] & Y[x] = O U T[x])"));
  EXPECT_TRUE(holds(model, "forall x. G (H S[x] & (S[x] S T[x]) & (Y T[x] <-> !Z FALSE))"));
}

TEST(PastOperators, WorkInAssumptionsAndInMcHyperSyntax) {
  EXPECT_EQ(check(problem_of({kFree}, "forall x. !a[x] W b[x]", "G (a -> O b)"), Engine::Exact).verdict,
            Verdict::Holds);
  EXPECT_TRUE(
      holds(word("a b (c)"), R"(Forall (X (X (G (Since (Neg (AP "a" 0)) (And (AP "b" 0) (Y (H (AP "a" 0)))))))))"));
}

TEST(PastOperators, AreRefusedOutOfLockStep) {
  EXPECT_THAT(error_in(kFree, "forall x. G O_{a} b[x]"), HasSubstr("1:13: a past operator with a stutter set"));
  EXPECT_THAT(error_in(kFree, "forall x. G_{a} O b[x]"),
              HasSubstr("1:17: a past operator under an operator with a stutter"));
  EXPECT_THAT(error_in(kFree, "forall x. G_{Y a} b[x]"), HasSubstr("1:14: a past operator under"));
  EXPECT_THAT(error_in(kFree, "forall x. forall y. <x> X Y a[y]"), HasSubstr("1:27: a past operator inside a context"));
}

std::string rewritten(const std::string& sentence) {
  const std::string text = problem_of({kFree}, "Forall A . Forall B . " + sentence).rewritten;
  return text.empty() ? "none" : text.substr(text.find("B. ") + 3);
}

TEST(Trajectories, BecomeStutterSetsOnlyWhereThatIsExact) {
  EXPECT_EQ(rewritten("E t . G (a[A][t] = a[B][t]) & G (n[A][t] = n[B][t])"),
            "(G_{a, n} ((a[A] = a[B]) & (n[A] = n[B])))");
  EXPECT_EQ(rewritten("E t . G ~(a[A][t] = b[B][t])"), "(G_{a[A], b[B]} !(a[A] = b[B]))");
  EXPECT_EQ(rewritten("E t . G (k[A][t] < k[B][t])"), "(k[A] < k[B])");
  EXPECT_EQ(rewritten("A t . G (a[A][t] | b[B][t])"), "(!(F !a[A]) | !(F !b[B]))");
  EXPECT_EQ(rewritten("A s . E t . G (a[A][s] = a[B][s]) -> G (b[A][t] = b[B][t])"),
            "((G_{b} (b[A] = b[B])) | !(G_{a} (a[A] = a[B])))");
  EXPECT_EQ(rewritten("E t . G (n[A][t] <= n[B][t])"), "none");
  EXPECT_EQ(rewritten("E t . G (a[A][t] = a[B][t]) & F (b[A][t] & b[B][t])"), "none");
}

TEST(Trajectories, HaveThePrecedenceOfHyperQb) {
  EXPECT_EQ(rewritten("E t . a[A][t] -> b[A][t] = G a[B][t] R b[B][t] U a[B][t]"),
            "((a[A] -> b[A]) = (((G a[B]) R b[B]) U a[B]))");
}

TEST(Trajectories, ASchedulerCountsOnFairnessButCannotStarveATrace) {
  const std::string waits = "MODULE main VAR n : 0..2; ASSIGN init(n) := 0; next(n) := n < 2 ? {n, n + 1} : n;";
  const std::string climbs = "MODULE main VAR n : 0..2; ASSIGN init(n) := 0; next(n) := min(n + 1, 2);";
  const auto verdict = [&](const std::string& model) {
    return check(problem_of({model, climbs},
                            "Forall A . Forall B . E t . (n[B][t] <= n[A][t]) U ((n[A][t] + n[B][t]) = 4)"),
                 Engine::Auto, 4)
        .verdict;
  };
  EXPECT_EQ(verdict(waits + "FAIRNESS n = 2"), Verdict::Holds);
  EXPECT_EQ(verdict(waits), Verdict::Violated);
}

TEST(Trajectories, ErrorsAreLocated) {
  EXPECT_EQ(error_in(kFree, "Forall A . E t . X a[A][t]"),
            "1:18: A-HLTL has no X, as a trajectory may hold any trace still");
  EXPECT_EQ(error_in(kFree, "Forall A . E t . a[A][t] & b[A]"),
            "1:28: expected a name, a trace and a trajectory, as in v[A][t]");
  EXPECT_EQ(error_in(kFree, "Forall A . E t . a[A][t] & b[A][s]"), "1:33: 's' is not a quantified trajectory");
  EXPECT_EQ(error_in(kFree, "Forall A . E t . a[A][t] & b"), "1:28: 'b' needs a trace, as in b[A][t]");
  EXPECT_EQ(error_in(kFree, "Forall A . E t . Forall B . a[A][t]"),
            "1:25: the quantifiers over trajectories must come last");
}

}  // namespace
}  // namespace hs::test
