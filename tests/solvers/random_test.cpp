#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "alternation/counter_witness.hpp"
#include "alternation/simulation_game.hpp"
#include "alternation/skolem_function.hpp"
#include "automata/procedure.hpp"
#include "bdd/symbolic_system.hpp"
#include "models/translate.hpp"
#include "provers/bdd_fair_cycles.hpp"
#include "provers/pdr.hpp"
#include "self_composition.hpp"
#include "support/problems.hpp"
#include "support/random.hpp"

namespace hs::test {
namespace {

std::string any_prefix() {
  return std::vector<std::string>{"A", "EE", "AA", "AE", "EA", "AAE", "AEE", "EAA", "AEA", "EAE", "AEAE"}[pick(11)];
}

Verdict verdict(bool truth) { return truth ? Verdict::Holds : Verdict::Violated; }

struct Case {
  Case(const std::string& prefix, Language language, bool few_traces)
      : graph(Graph::random(2 + pick(few_traces ? 5 : 3), few_traces)),
        quantifiers(prefix),
        body(random_body(prefix.size(), language)),
        problem(problem_of({graph.text()}, prefix_text(prefix) + body)) {
    RC_LOG() << graph.text() << prefix_text(prefix) << body << "\n";
  }

  /// With few traces, these are all of them.
  [[nodiscard]] std::vector<Run> lassos() const {
    return graph.lassos(*problem.prefix[0].model, static_cast<Position>(graph.labels.size()));
  }

  Graph graph;
  std::string quantifiers;
  std::string body;
  Problem problem;
};

RC_GTEST_PROP(Exact, AgreesWithBruteForceOnModelsWithFewTraces, ()) {
  const Case c(any_prefix(), Language::Decidable, true);
  RC_PRE(c.lassos().size() <= 12);
  RC_ASSERT(check(c.problem, Engine::Exact).verdict == verdict(truth_over(c.problem, c.lassos())));
}

RC_GTEST_PROP(Exact, GivesASentenceAndItsNegationOppositeVerdicts, ()) {
  const Case c(any_prefix(), Language::Decidable, false);
  std::string dual = c.quantifiers;
  for (char& quantifier : dual) quantifier = quantifier == 'A' ? 'E' : 'A';
  const Verdict original = check(c.problem, Engine::Exact).verdict;
  RC_ASSERT(original != Verdict::Unknown);
  RC_ASSERT(check(problem_of({c.graph.text()}, prefix_text(dual) + "!" + c.body), Engine::Exact).verdict ==
            verdict(original == Verdict::Violated));
}

RC_GTEST_PROP(Exact, AgreesWithTheBoundedSearchOnCyclicModels, ()) {
  const Case c(std::vector<std::string>{"AA", "EE", "AE", "EA", "AAE", "EAA"}[pick(6)], Language::Decidable, false);
  const Result exact = check(c.problem, Engine::Exact);
  Position longest = 3;
  for (const Run& run : exact.runs) longest = std::max(longest, run.length());
  RC_PRE(longest <= 6);
  const Verdict bounded = check(c.problem, Engine::Bounded, longest, Loops::Independent).verdict;
  RC_ASSERT(bounded == exact.verdict || (bounded == Verdict::Unknown && exact.runs.empty()));
}

RC_GTEST_PROP(Bounded, FindsExactlyTheTrueCounterexamplesInTheWholeLogic, ()) {
  const Case c(std::vector<std::string>{"AA", "AE", "EA", "AAE", "EEA"}[pick(5)], Language::Whole, true);
  RC_PRE(!c.lassos().empty() && c.lassos().size() <= 20);
  const bool truth = truth_over(c.problem, c.lassos());
  const Verdict found = check(c.problem, Engine::Bounded, c.graph.labels.size(), Loops::Independent).verdict;
  RC_ASSERT(found == verdict(truth) || (found == Verdict::Unknown && truth == (c.quantifiers[0] == 'A')));
}

RC_GTEST_PROP(InnerCheck, MissesNoShortLassoAndInventsNone, ()) {
  const Case c("EA", Language::Whole, false);
  const std::vector<Run> lassos = c.lassos();
  RC_PRE(!lassos.empty());
  const std::vector<Run> outer{lassos[pick(static_cast<int>(lassos.size()))]};
  Query query(c.problem);
  const auto defeats = [&](const Run& inner) {
    return Evaluator(query.formulas, {outer.data(), &inner}).truth(query.goal) == Truth::False;
  };
  const std::optional<std::vector<Trace>> found = check_inner(query, query.goal, outer, {});
  if (!found) RC_ASSERT(std::none_of(lassos.begin(), lassos.end(), defeats));
  if (!found) return;
  const Run inner(query.models[1]->system, found->front());
  RC_ASSERT(!inner.defect() && defeats(inner));
}

RC_GTEST_PROP(Shortcuts, NeverProveWhatTheAutomataRefute, ()) {
  const Case c(pick(2) == 0 ? "AE" : "AEE", Language::Decidable, pick(2) == 0);
  RC_PRE(!c.lassos().empty());
  Query query(c.problem);
  VariableOrder order;
  const Synchronous shape = *synchronise(query.formulas, query.goal, query.size());
  const bool violated = AutomataProcedure(query, shape, {}).find().has_value();
  RC_ASSERT(!(violated && !shape.stutters() && inner_traces_simulate(query, shape, order, {})));
  RC_ASSERT(!(violated && prove_by_skolem_function(query, Emphasis::Balanced, {})));
}

RC_GTEST_PROP(FairCycles, DiagramsAndPdrAgreeWithTheSearch, ()) {
  const Case c("EE", Language::Decidable, false);
  Query query(c.problem);
  const std::unique_ptr<Composition> product = self_composition(query, *synchronise(query.formulas, query.goal, 2));
  const OrderedSystem& ordered = product->finish();
  VariableOrder order;
  std::optional<Invariant> proof;
  const std::optional<Trace> lasso = symbolic_fair_lasso(ordered, order, {}, proof);
  if (proof) static_cast<void>(Certificate(ordered.system, *proof, {}));
  RC_ASSERT(verdict(lasso.has_value()) == check(c.problem, Engine::Exact).verdict);
  if (lasso) RC_ASSERT(!Run(ordered.system, *lasso).defect());

  const Signal target =
      ordered.system.latches[pick(static_cast<int>(ordered.system.latches.size()))].current ^ (pick(2) == 0);
  const std::optional<Trace> path = Pdr(ordered.system).reach(target, {});
  SymbolicSystem symbolic(ordered, {target}, {});
  RC_ASSERT(path.has_value() != is_false(symbolic.pre(bddtrue, symbolic.reachable() & symbolic.function(target))));
  if (path)
    RC_ASSERT(!Run(ordered.system, *path).defect() && Run(ordered.system, *path).at(path->length() - 1)(target));
}

RC_GTEST_PROP(Translation, ToHyperLtlKeepsTheVerdict, ()) {
  const Case c(any_prefix(), Language::Decidable, false);
  const PlainProblem plain = translate_to_hyperltl(c.problem, {});
  const Result translated = check(problem_of(plain.models, plain.sentence), Engine::Exact);
  RC_ASSERT(translated.fragment == Fragment::HyperLtl);
  RC_ASSERT(translated.verdict == check(c.problem, Engine::Exact).verdict);
}

RC_GTEST_PROP(Translation, ToLtlKeepsTheTruthOnEveryLasso, ()) {
  const Case c("A", Language::Whole, false);
  const std::string text = translate_to_ltl(c.problem);
  RC_PRE(text.size() < 100'000);
  const Problem plain = problem_of({c.graph.text()}, text);
  RC_ASSERT(classify(plain).fragment == Fragment::HyperLtl);
  for (const Run& lasso : c.lassos()) RC_ASSERT(truth_over(plain, {lasso}) == truth_over(c.problem, {lasso}));
}

RC_GTEST_PROP(Assumptions, RestrictEveryQuantifier, ()) {
  const Case c(any_prefix(), Language::Decidable, true);
  const std::string assumption = std::vector<std::string>{"G F a", "a U b", "X_{a} b", "G !b"}[pick(4)];
  std::vector<Run> allowed = c.lassos();
  RC_PRE(allowed.size() <= 12);
  const Problem assumed = problem_of({c.graph.text()}, prefix_text(c.quantifiers) + c.body, assumption);
  std::erase_if(allowed, [&](const Run& run) {
    return Evaluator(assumed.formulas, std::vector<const Run*>(c.quantifiers.size(), &run))
               .truth(assumed.prefix[0].assumption) != Truth::True;
  });
  RC_ASSERT(check(assumed, Engine::Exact).verdict == verdict(truth_over(c.problem, allowed)));
}

}  // namespace
}  // namespace hs::test
