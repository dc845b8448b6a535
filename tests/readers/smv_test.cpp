#include <gmock/gmock.h>

#include "base/text.hpp"
#include "models/prepare.hpp"
#include "support/problems.hpp"

namespace hs::test {
namespace {

using testing::HasSubstr;
using Table = std::vector<std::pair<std::string, std::string>>;

std::string value_of(const std::string& expression) {
  const Model model = raw_model("MODULE main CONSTANTS red, green; DEFINE d := " + expression + ";");
  return read_value(model.find("d")->value, [](Signal bit) { return bit == kTrue; }).text;
}

void expect_values(const Table& table) {
  for (const auto& [expression, value] : table) EXPECT_EQ(value_of(expression), value) << expression;
}

long double states(const std::string& model) { return census_of(model).reachable_states; }

TEST(SmvExpressions, IntegersDivideAsInC) {
  expect_values({{"7 / 5", "1"},
                 {"-7 / 5", "-1"},
                 {"7 / -5", "-1"},
                 {"-7 mod 5", "-2"},
                 {"7 mod -5", "2"},
                 {"-7 mod -5", "-2"},
                 {"2 + 3 * 4 - 1", "13"},
                 {"10 - 3 - 2", "5"},
                 {"abs(-3) + min(2, 5) * max(2, 5)", "13"},
                 {"1 / 0", "undefined"},
                 {"count(TRUE, FALSE, 1 < 2)", "2"},
                 {"toint(TRUE) + floor(4)", "5"},
                 {"bool(2) & !bool(0)", "TRUE"}});
}

TEST(SmvExpressions, OperatorsHaveThePrecedenceOfTheManual) {
  expect_values({{"TRUE | FALSE & FALSE", "TRUE"},
                 {"FALSE -> FALSE -> FALSE", "TRUE"},
                 {"FALSE -> TRUE <-> FALSE", "TRUE"},
                 {"TRUE xor TRUE | TRUE", "TRUE"},
                 {"FALSE xnor FALSE", "TRUE"},
                 {"FALSE | TRUE ? 1 : 2", "1"},
                 {"FALSE ? 1 : FALSE ? 2 : 3", "3"},
                 {"1 + 1 in 2 union 5 = TRUE", "TRUE"},
                 {"0ub4_0001 << 1 + 1", "4"},
                 {"3 >= 3 & 3 <= 3 & 2 != 3 & 3 > 2", "TRUE"}});
}

TEST(SmvExpressions, WordsHaveEveryOperator) {
  expect_values({{"0ud8_200 + 0ud8_100", "44"},
                 {"0sb5_10111", "-9"},
                 {"0uo6_37", "31"},
                 {"0h_0b", "11"},
                 {"0b_0101_1111", "95"},
                 {"-0sd4_8", "-8"},
                 {"0sd4_7 * 0sd4_2", "-2"},
                 {"-0sd4_7 / 0sd4_2", "-3"},
                 {"0ud4_9 mod 0ud4_4", "1"},
                 {"0ud4_1 - 0ud4_2", "15"},
                 {"0ub4_0101 << 2", "4"},
                 {"0sb4_1011 >> 2", "-2"},
                 {"0ub4_1011 >> 0ub2_10", "2"},
                 {"0ub4_1 << 5", "undefined"},
                 {"0sb7_1011001[4:1]", "12"},
                 {"0ub4_1101 :: 0sb2_00", "52"},
                 {"!0ub3_101", "2"},
                 {"0ub3_110 & 0ub3_011 | 0ub3_100", "6"},
                 {"0ub2_10 xor 0ub2_11", "1"},
                 {"0ub2_10 xnor 0ub2_11", "2"},
                 {"0ub2_10 -> 0ub2_00", "1"},
                 {"0sb2_11 < 0sb2_01", "TRUE"},
                 {"0ub2_11 < 0ub2_01", "FALSE"},
                 {"extend(0sb3_101, 2)", "-3"},
                 {"sizeof(extend(0ub3_101, 2))", "5"},
                 {"resize(0ub4_1101, 2)", "1"},
                 {"resize(0sb4_1001, 3)", "-3"},
                 {"signed(0ud3_5)", "-3"},
                 {"unsigned(-0sd3_3)", "5"},
                 {"toint(0sb3_110)", "-2"},
                 {"swconst(-2, 4)", "-2"},
                 {"uwconst(9, 4)", "9"},
                 {"bool(word1(TRUE))", "TRUE"},
                 {"0uh72_ff0000000000000001", "0xff0000000000000001"}});
}

TEST(SmvExpressions, SetsCasesAndArrays) {
  expect_values({{"{1, 2} in 0..3", "TRUE"},
                 {"{1, 5} in {1, 2} union 4", "FALSE"},
                 {"red in {green, 3}", "FALSE"},
                 {"1..2 in {1, 2}", "TRUE"},
                 {"case FALSE : 1; TRUE : red; TRUE : 2; esac", "red"},
                 {"case FALSE : 1; esac", "undefined"},
                 {"2 in (TRUE ? {1, 2} : 3)", "TRUE"},
                 {"[[12, 4], [-1, 2]][1][0]", "-1"},
                 {"[1, 2][2]", "undefined"},
                 {"FALSE & 1 / 0 = 1", "FALSE"},
                 {"/-- a\nblock --/ 1 -- a line\n", "1"}});
}

TEST(SmvModels, VariablesRangeOverTheirTypes) {
  EXPECT_EQ(states("MODULE main VAR a : -3..2; b : {x, 7, y}; c : {1, 4, 9, 10}; d : 1000..1002; e : 5..5;"),
            6 * 3 * 4 * 3);
  EXPECT_EQ(states("MODULE main VAR w : signed word[40]; m : array -1..0 of array 1..2 of boolean; IVAR i : 0..9;"),
            0x1p44L);
  EXPECT_EQ(states("MODULE main DEFINE n := 2 + 1; VAR a : 0..n * 2; FROZENVAR f : {TRUE, FALSE};"), 14);
}

TEST(SmvModels, ArithmeticOnVariablesIsExact) {
  const std::string model = "MODULE main VAR a : -9..9; b : -4..3;";
  EXPECT_TRUE(holds(model, "forall x. b[x] != 0 -> (a[x] / b[x]) * b[x] + a[x] mod b[x] = a[x]"));
  EXPECT_TRUE(holds(model, "exists x. a[x] * b[x] = 36 & a[x] - b[x] = -5"));
  EXPECT_FALSE(holds(model, "exists x. a[x] * b[x] > 36 | a[x] + b[x] < -13"));
}

TEST(SmvModels, AssignmentsOfEveryKind) {
  const std::string model = R"(MODULE main
    VAR n : 0..3; twice : 0..6; near : 0..4; ahead : 0..3; FROZENVAR k : 1..2;
    ASSIGN init(n) := 0; next(n) := (n + k) mod 4; twice := 2 * n; near := {n, n + 1}; next(ahead) := next(n); init(ahead) := n;)";
  EXPECT_EQ(states(model), (4 + 2) * 2);
  EXPECT_TRUE(holds(model, "forall x. G (twice[x] = 2 * ahead[x] & near[x] - n[x] in {0, 1})"));
  EXPECT_TRUE(holds(model, "exists x. G F near[x] = 4"));
}

TEST(SmvModels, ConstraintsOfEveryKind) {
  EXPECT_EQ(
      states("MODULE main VAR n : 0..9; IVAR up : boolean; INIT n = 2 INVAR n != 5 TRANS next(n) = (up ? n + 1 : n)"),
      3);
}

TEST(SmvModels, ArraysTakeVariableIndicesAndWholeAssignments) {
  const std::string model = R"(MODULE main
    VAR m : array 0..1 of array 1..2 of 0..4; copy : array 1..2 of 0..4; i : 0..1; j : 1..2;
    ASSIGN m[0][1] := 1; m[0][2] := 2; m[1][1] := 3; m[1][2] := 4; copy := m[i];
    DEFINE got := m[i][j];)";
  EXPECT_TRUE(holds(model, "forall x. G (got[x] = 2 * i[x] + j[x] & copy[j][x] = got[x] & m[1][2][x] = 4)"));
}

TEST(SmvModels, ElementsAndMembersMayBeDeclaredOneByOne) {
  EXPECT_TRUE(holds("MODULE m VAR p.pc : 0..1; a[0] : 3..3; a[1] : 4..4; DEFINE d := a[p.pc];",
                    "forall x. G d[x] = 3 + p.pc[x]"));
}

TEST(SmvModels, ModulesTakeParametersByReference) {
  const std::string model =
      R"(MODULE main VAR low-bit : cell(TRUE, self); high : cell(low-bit.carry, self); DEFINE shared := 1;
    MODULE base VAR value : boolean; ASSIGN init(value) := FALSE;
    MODULE cell(carry-in, owner) ISA base ASSIGN next(value) := value xor carry-in; DEFINE carry := value & carry-in & owner.shared = 1;)";
  EXPECT_EQ(states(model), 4);
  EXPECT_TRUE(holds(model, "forall x. X X (high.value[x] & !low-bit.value[x])"));
}

TEST(SmvModels, ProcessesInterleave) {
  const std::string counters =
      R"(MODULE main VAR total : 0..4; p : process adder(total); q : process adder(total); ASSIGN init(total) := 0;
    MODULE adder(sum) VAR done : boolean; ASSIGN init(done) := FALSE; next(done) := TRUE; next(sum) := done ? sum : sum + 1;)";
  EXPECT_EQ(states(counters), 4);
  EXPECT_TRUE(holds(counters, "forall x. X !(p.done[x] & q.done[x])"));
  EXPECT_FALSE(holds(counters, "forall x. F total[x] = 2"));
  EXPECT_TRUE(holds(counters + " FAIRNESS running", "forall x. F total[x] = 2"));
}

TEST(SmvModels, JusticeAndCompassionRestrictTheTraces) {
  const std::string free = "MODULE main VAR p : boolean; q : boolean;";
  EXPECT_TRUE(holds(free + "JUSTICE p", "forall x. G F p[x]"));
  EXPECT_TRUE(holds(free + "COMPASSION (p, q)", "forall x. G F p[x] -> G F q[x]"));
  EXPECT_TRUE(holds(free + "COMPASSION (p, q)", "exists x. p[x] & G !q[x]"));
  EXPECT_EQ(states(free + "COMPASSION (p, q)"), 4);
}

TEST(SmvFaults, AStepOutOfRangeDoesNotExist) {
  const std::string model = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0;\nnext(n) := {n + 1, n + 2};";
  const Census census = census_of(model);
  EXPECT_EQ(census.reachable_states, 4);
  EXPECT_EQ(census.dead_ends, 1);
  EXPECT_EQ(census.path_to_dead_end->length(), 3U);
  ASSERT_EQ(census.faults.size(), 1U);
  EXPECT_EQ(census.faults[0].second.length(), 2U);
  EXPECT_FALSE(holds(model, "exists x. TRUE"));
}

std::string warnings_of(const std::string& model) {
  Warnings warnings;
  static_cast<void>(prepare(read_model("m", model, {}, warnings).model, {}, warnings));
  return warnings.empty() ? "" : warnings[0].render("warning");
}

TEST(SmvFaults, AWarningNamesTheLineUnlessTheFaultIsUnreachable) {
  EXPECT_THAT(warnings_of("MODULE main VAR n : 0..3; ASSIGN\nnext(n) := 3 / n;"),
              HasSubstr("m:2:12: warning: this may divide by zero"));
  EXPECT_THAT(warnings_of("MODULE main VAR n : 0..3; ASSIGN\nnext(n) := case n < 3 : n; esac;"),
              HasSubstr("m:2:12: warning: this may fall off a case"));
  EXPECT_THAT(warnings_of("MODULE main VAR n : 0..1; k : 0..1; ASSIGN\ninit(n) := k + 1;"),
              HasSubstr("m:2:12: warning: this may take a variable out"));
  EXPECT_THAT(warnings_of("MODULE main VAR n : 0..3; ASSIGN next(n) := case TRUE : n\nesac;"),
              HasSubstr("m:2:1: warning: there is no ';'"));
  EXPECT_EQ(warnings_of("MODULE main VAR n : 0..3; ASSIGN next(n) := n < 3 ? n + 1 : 0;"), "");
}

TEST(SmvErrors, AreLocated) {
  const Table table{
      {"VAR a : boolean;\nINIT aa", "3:6: unknown name 'aa'; did you mean 'a'?"},
      {"VAR a : 0..3;\nINIT a-1 = 0", "3:6: unknown name 'a-1'; '-' can be part of a name"},
      {"VAR a : bolean;", "2:9: there is no module or type 'bolean'; did you mean 'boolean'?"},
      {"VAR a : boolean;\nASIGN init(a) := TRUE;", "3:1: expected a section, found 'ASIGN'; did you mean 'ASSIGN'?"},
      {"DEFINE a := b;\nb := !a;", "3:7: 'a' is defined in terms of itself"},
      {"VAR a : boolean; b : boolean;\nASSIGN next(a) := next(b); next(b) := next(a);",
       "next(a) is defined in terms of itself"},
      {"VAR m : loop;\nMODULE loop VAR n : loop;", "3:21: this module is recursive"},
      {"VAR a : boolean;\nASSIGN init(a) := 1;", "3:19: type error: cannot assign an integer"},
      {"VAR w : word[2];\nINIT w + 0ud3_1 = w", "3:6: type error"},
      {"VAR a : boolean;\nASSIGN a := TRUE; init(a) := TRUE;", "3:24: 'a' is already assigned at model:3:8"},
      {"IVAR i : boolean;\nINIT i", "3:6: an input variable is not allowed here"},
      {"VAR a : boolean;\nINVAR next(a)", "3:7: next() is not allowed here"},
      {"VAR a : boolean;\nTRANS next(next(a))", "3:7: next() cannot be nested"},
      {"VAR a : boolean; a : 0..1;", "2:18: 'a' is declared twice"},
      {"VAR n : integer;", "2:9: only finite types"},
      {"VAR a : boolean;\nASSIGN next(a) := case a : ", "3:27: expected an expression, found the end of the input"},
      {"/-- open", "2:1: this comment has no closing"},
      {"VAR w : word[4097];", "2:14: the width of a word must be from 1 to the limit of 4096"},
      {"VAR a : array 0..999 of array 0..999 of boolean;", "2:9: this array has more elements than the limit"},
      {"DEFINE d := " + std::string(20'000, '(') + "TRUE", "nesting is deeper than the limit of 10000 levels"}};
  for (const auto& [text, message] : table) EXPECT_THAT(error_in("MODULE main\n" + text), HasSubstr(message));
}

TEST(SmvLimits, ALongFlatChainAndDeepNestingAreOrdinary) {
  std::string chain = "n = 0";
  for (int i = 1; i < 100'000; ++i) chain += " | n = " + std::to_string(2 * i);
  const std::string nested = std::string(9'000, '(') + "n" + std::string(9'000, ')');
  const std::string model =
      "MODULE main FROZENVAR n : 0..200000; DEFINE even := " + chain + "; same := " + nested + ";";
  EXPECT_EQ(check(problem_of({model}, "exists x. even[x] & same[x] = 199998"), Engine::Bounded, 1).verdict,
            Verdict::Holds);
}

/// The verdicts on a model's own specifications, as "holds violated ...".
std::string verdicts_on(const std::string& text) {
  Warnings warnings;
  const ModelFile file = read_model("model", text, {{}, true, {}}, warnings);
  std::vector<std::string> verdicts;
  for (const Specification& spec : file.specifications) {
    const Problem problem = bind_problem(spec.sentence, {prepare(file.model, {}, warnings)}, {}, warnings);
    verdicts.emplace_back(name_of(check(problem, Engine::Exact).verdict));
  }
  return join(verdicts, " ");
}

TEST(SmvSpecifications, DoNotSeeEachOthersIndices) {
  EXPECT_EQ(verdicts_on(
                "MODULE main VAR r : array 0..1 of boolean; ASSIGN r[0] := TRUE; r[1] := FALSE; "
                "INVARSPEC r[0] INVARSPEC r[1] LTLSPEC G r[0] LTLSPEC G r[1] LTLSPEC F[1,2] r[0] LTLSPEC F[1,2] r[1]"),
            "holds violated holds violated holds violated");
}

TEST(SmvSpecifications, SeeTheNextValueOfAFreeVariable) {
  EXPECT_EQ(verdicts_on("MODULE main VAR a : boolean; LTLSPEC G next(a) = a LTLSPEC G (next(a) -> X a)"),
            "violated holds");
}

TEST(SmvSpecifications, AreReadInTheInstanceAfterIn) {
  const std::string model =
      "MODULE lamp(v) DEFINE on := v; MODULE pair VAR a : lamp(TRUE); b : lamp(FALSE); MODULE main VAR p : pair; ";
  EXPECT_EQ(verdicts_on(model + "INVARSPEC on IN p.a LTLSPEC NAME lit := F on IN p.b; INVARSPEC a.on IN p"),
            "holds violated holds");
  EXPECT_THROW(verdicts_on(model + "INVARSPEC on IN p.c"), InputError);
}

TEST(SmvNames, MayBeQuoted) {
  EXPECT_EQ(verdicts_on(R"(MODULE "a cell"("the start") VAR "s t" : {"is on", off}; ASSIGN "s t" := "the start";
                           MODULE main VAR "my cell" : "a cell"("is on"); INVARSPEC "my cell"."s t" = "is on"
                           INVARSPEC "s t" = off IN "my cell")"),
            "holds violated");
  EXPECT_THAT(error_in(R"(MODULE main VAR s : {on, "on"};)"), testing::HasSubstr("with and without quotes"));
}

TEST(SmvNames, AnInstanceMayShareItsNameWithAConstant) {
  EXPECT_EQ(
      verdicts_on(
          "MODULE door(side) VAR s : {left, right}; ASSIGN s := side; "
          "MODULE main VAR left : door(left); right : door(left); INVARSPEC left.s = left INVARSPEC right.s = right"),
      "holds violated");
}

}  // namespace
}  // namespace hs::test
