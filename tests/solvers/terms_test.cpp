#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "check/word_proof.hpp"
#include "model/bits.hpp"
#include "simulation/lanes.hpp"
#include "support/random.hpp"
#include "terms/lifting.hpp"
#include "terms/order.hpp"
#include "terms/term_text.hpp"
#include "terms/word_solver.hpp"

namespace hs::test::on_words {
namespace {

using namespace terms;  // NOLINT(*-using-namespace)
using hs::terms::Terms;

/// Random gates on three words, made as the readers make them.
struct Gates {
  explicit Gates(std::size_t bit_count) : width(bit_count) {
    for (const char* name : {"a", "b", "c"}) {
      Signals& word = words.emplace_back(width);
      for (Signal& bit : word) bit = circuit.leaf();
      leaves.push_back({word, terms.variable(name, width)});
    }
    for (int count = 1 + pick(7); count > 0; --count) words.push_back(computed(any(), any()));
  }

  Signals any() {
    return pick(5) == 0 ? bits::constant(pick(9) - 4, width)
                        : words[words.size() - 1 - pick(static_cast<int>(words.size()))];
  }

  Signal condition() {
    const bool is_signed = pick(3) == 0;
    const std::size_t extended = width + pick(2);
    const Signals a = bits::resize(any(), extended, is_signed);
    const Signals b = bits::resize(any(), extended, is_signed);
    const int kind = pick(5);
    return (kind < 2   ? bits::equal(circuit, a, b)
            : kind < 4 ? bits::less(circuit, a, b, pick(2) == 0)
                       : a[pick(2)]) ^
           (pick(3) == 0);
  }

  Signals computed(const Signals& a, Signals b) {
    const auto cut = static_cast<std::ptrdiff_t>(pick(static_cast<int>(width)));
    const auto bit_by_bit = [&](const auto& gate) {
      std::transform(a.begin(), a.end(), b.begin(), b.begin(), gate);
      return b;
    };
    switch (pick(16)) {
      case 12:
        return bit_by_bit([&, select = condition()](Signal x, Signal y) { return circuit.choose(select, x, y); });
      case 13: return bit_by_bit([&](Signal x, Signal y) { return circuit.either(x, y); });
      case 14: return bit_by_bit([&](Signal x, Signal y) { return circuit.same(x, y); });
      case 15: return bits::divide(circuit, a, b, false).first;
      case 0: return bits::add(circuit, a, b, condition());
      case 1: return bits::add(circuit, a, b);
      case 2: return bits::subtract(circuit, a, b);
      case 3:
      case 4: return bits::multiply(circuit, a, b);
      case 5: return bits::both(circuit, a, bits::invert(b));
      case 6: return bits::differ(circuit, a, b);
      case 7: return bits::choose(circuit, condition(), a, b);
      case 8: return bits::shift(circuit, a, {b[0], b[1]}, pick(2) == 0, pick(2) == 0 ? a.back() : kFalse);
      case 9: return bits::divide(circuit, a, b, pick(2) == 0).second;
      case 10:
        return bits::resize(bits::add(circuit, {a.begin(), a.end() - cut}, {b.begin() + cut, b.end()}), width,
                            pick(2) == 0);
      default: std::copy(a.begin() + cut, a.end(), b.begin()); return b;
    }
  }

  Number value(const Signals& word, const Values& values) {
    LaneValues lanes(circuit);
    for (std::size_t i = 0; i < leaves.size() * width; ++i)
      lanes.set(leaves[i / width].bits[i % width], values[i / width] >> i % width & 1U);
    lanes.evaluate_all();
    Number number = 0;
    for (std::size_t i = 0; i < word.size(); ++i) number |= (lanes(word[i]) & 1U) << i;
    return number;
  }

  [[nodiscard]] Values any_values() const {
    Values values;
    for (int i = 0; i < 3; ++i)
      values.push_back((pick(2) == 0 ? pick(7) - 3 : *rc::gen::arbitrary<Number>()) & all_ones(width));
    return values;
  }

  std::size_t width;
  Circuit circuit;
  Terms terms;
  std::vector<Signals> words;
  std::vector<Lifting::Word> leaves;
};

RC_GTEST_PROP(Lifting, GivesTermsThatComputeWhatTheGatesDo, ()) {
  Gates gates(std::vector<std::size_t>{2, 3, 5, 8}[pick(4)]);
  const Signal condition = gates.condition();
  Lifting lifting(gates.terms, gates.circuit, gates.leaves);
  const Term word = lifting.word(gates.words.back());
  const TermList conjuncts = lifting.conditions(gates.circuit.conjuncts(condition));
  for (int i = 0; i < 10; ++i) {
    const Values values = gates.any_values();
    RC_ASSERT(gates.terms.value(word, values) == gates.value(gates.words.back(), values));
    RC_ASSERT(gates.terms.hold(conjuncts, values) == (gates.value({condition}, values) == 1));
  }
}

RC_GTEST_PROP(Substitution, CommutesWithEvaluation, ()) {
  Gates gates(2 + pick(6));
  const Signals one = gates.any();
  const Signal condition = gates.condition();
  Lifting lifting(gates.terms, gates.circuit, gates.leaves);
  const Assignment update{{gates.leaves[pick(3)].term, lifting.word(one)}};
  const Values values = gates.any_values();
  for (const Term term : {lifting.word(gates.words.back()), lifting.bit(condition)}) {
    RC_ASSERT(gates.terms.value(Substitution(gates.terms, update)(term), values) ==
              gates.terms.value(term, after(gates.terms, update, values)));
  }
}

RC_GTEST_PROP(WordSolver, AgreesWithEnumeration, ()) {
  Gates gates(2 + pick(2));
  const Signals signals{gates.condition(), gates.condition(), gates.condition()};
  Lifting lifting(gates.terms, gates.circuit, gates.leaves);
  const TermList conditions = lifting.conditions(signals);
  const Number mask = all_ones(gates.width);
  bool exists = false;
  for (Number all = 0; all >> 3 * gates.width == 0 && !exists; ++all)
    exists = gates.terms.hold(conditions, {all & mask, all >> gates.width & mask, all >> 2 * gates.width});
  const Budget budget;
  const WordSolver::Outcome outcome = WordSolver(gates.terms, 1000, budget).satisfy(conditions);
  RC_TAG(static_cast<int>(outcome.status));
  RC_ASSERT(!outcome.is_impossible() || !exists);
  RC_ASSERT(outcome.status != WordSolver::Outcome::Status::Possible || gates.terms.hold(conditions, outcome.values));
}

RC_GTEST_PROP(Order, FindsOnlyRealContradictions, ()) {
  Terms terms;
  const TermList words{terms.variable("a", 3), terms.variable("b", 3), terms.variable("c", 3), terms.constant(0, 3)};
  const auto side = [&] { return terms.plus(words[pick(4)], terms.constant(pick(2) == 0 ? 0 : pick(8), 3)); };
  TermList conditions;
  for (int count = 2 + pick(4); count > 0; --count) {
    const Term a = side();
    const Term b = side();
    conditions.push_back(std::vector{terms.less(a, b), terms.at_most(a, b), terms.invert(terms.equal(a, b))}[pick(3)]);
  }
  const bool contradicts = contradicts_order(terms, conditions);
  RC_TAG(contradicts);
  for (Number all = 0; contradicts && all < 512; ++all)
    RC_ASSERT(!terms.hold(conditions, {all % 8, all / 8 % 8, all / 64}));
}

/// `while i < n: i, sum = i + 1, sum + step`, and a node that accepts if the sum is then not `n * step`.
struct Multiplication : testing::Test {
  Multiplication() {
    const Term zero = terms.constant(0, 64);
    proof.graph = {{0, 1, {}, {{i, zero}, {sum, zero}}},
                   {1,
                    1,
                    {terms.less(i, n)},
                    {{i, terms.plus(i, terms.constant(1, 64))}, {sum, terms.plus(sum, step)}},
                    kAllMarks},
                   {1, 2, {terms.at_most(n, i), terms.invert(terms.equal(sum, terms.times(step, n)))}},
                   {2, 2, {}, {}, kAllMarks}};
    proof.invariant = {{0, {}}, {1, {terms.equal(sum, terms.times(i, step)), terms.at_most(i, n)}}};
    proof.descents = {{terms.minus(n, i), {1}}};
  }

  Terms terms;
  Term n = terms.variable("n", 64);
  Term step = terms.variable("step", 64);
  Term i = terms.variable("i", 64);
  Term sum = terms.variable("sum", 64);
  WordProof proof;
};

TEST_F(Multiplication, IsProvedAtSixtyFourBitsWithoutAMultiplier) {
  EXPECT_TRUE(proof.passes_check(terms, {}));
  EXPECT_EQ(text_of(terms, proof.invariant[1][0]), "sum = step * i");
  EXPECT_EQ(text_of(terms, proof.invariant[1][1]), "i <= n");
}

TEST_F(Multiplication, FailsItsCheckWithAFactThatIsNotInductive) {
  proof.invariant[1].push_back(terms.less(i, terms.constant(1000, 64)));
  EXPECT_THROW(std::ignore = proof.passes_check(terms, {}), InternalError);
}

TEST_F(Multiplication, FailsItsCheckWithARankThatRises) {
  proof.descents[0].rank = i;
  EXPECT_THROW(std::ignore = proof.passes_check(terms, {}), InternalError);
}

TEST_F(Multiplication, FailsItsCheckWithoutARank) {
  proof.descents.clear();
  EXPECT_THROW(std::ignore = proof.passes_check(terms, {}), InternalError);
}

}  // namespace
}  // namespace hs::test::on_words
