#include "provers/emptiness.hpp"

#include "base/assertion.hpp"
#include "simulation/held_inputs.hpp"

namespace hs {
namespace {

using Scope = Method::Scope;
using Contenders = std::vector<Contender<Emptiness>>;

// The provers come first in the registry, so an id is a place here.
#define HS_FUNCTION(id, ...) by_##id,
constexpr std::array kProvers{HS_PROVERS(HS_FUNCTION)};

double share_of(Scope scope, const Strategy& strategy) {
  double share = 0;
  for (const Method& method : all_methods()) share += method.scope == scope ? strategy.share(method.id) : 0;
  return share;
}

Contenders provers_of(Scope scope, const std::shared_ptr<const Subject>& subject, const Strategy& strategy) {
  Contenders provers;
  for (const Method& method : all_methods()) {
    if (method.scope != scope || strategy.share(method.id) == 0) continue;
    provers.push_back(strategy.contender<Emptiness>(
        method.id, [subject, prove = kProvers.at(method.id)](const Strategy&, const Budget& own) {
          return prove(*subject, own);
        }));
  }
  return provers;
}

/// With the lasso as one of the product.
Emptiness search_reduced(OrderedSystem product, const Strategy& strategy, const Budget& budget) {
  const auto subject =
      std::make_shared<const Subject>(std::move(product), Scope::Bits, strategy.emphasis(), Hints(), budget);
  Emptiness result;
  if (strategy.allows(Method::simulation)) result.lasso = lasso_with_inputs_held(subject->system(), kSimulatedSteps);
  if (result.lasso) {
    result.credit.add(all_methods()[Method::simulation]);
  } else {
    result = first_answer(provers_of(Scope::Bits, subject, strategy), budget);
  }
  if (result.lasso) result.lasso = subject->lift(*result.lasso);
  return result;
}

Emptiness on_bits(const OrderedSystem& product, const Strategy& strategy, const Budget& budget) {
  Emptiness result = search_reduced(product, strategy, budget);
  if (!result.lasso) return result;
  // Latches that the reduction showed to be idle need not have repeated yet.
  const Run run = Run(product.system, *result.lasso).closed(result.lasso->length() + kSimulatedSteps);
  result.lasso = run.trace();
  if (!run.defect() && run.repeats(product.system.watched)) return result;

  OrderedSystem whole = product;
  for (const Latch& latch : whole.system.latches) whole.system.watched.push_back(latch.current);
  result.lasso = search_reduced(std::move(whole), Emphasis::Lasso, budget).lasso;
  ensure(result.lasso.has_value(), "a reduced system has a fair lasso that the original lacks");
  return result;
}

}  // namespace

std::optional<Emptiness> run_provers(const OrderedSystem& product, const Strategy& strategy, const Hints& hints,
                                     const Budget& budget) {
  const double bits_share = share_of(Scope::Bits, strategy);
  if (share_of(Scope::Words, strategy) == 0)
    return bits_share > 0 ? std::optional(on_bits(product, strategy, budget)) : std::nullopt;
  const auto subject = std::make_shared<const Subject>(product, Scope::Words, strategy.emphasis(), hints, budget);
  Contenders provers = provers_of(Scope::Words, subject, strategy);
  if (bits_share > 0)
    provers.push_back({bits_share, [=](const Budget& own) { return on_bits(subject->ordered(), strategy, own); }});
  return provers.size() == 1 ? provers[0].run(budget) : first_answer(provers, budget);
}

Emptiness find_fair_lasso(const OrderedSystem& product, const Strategy& strategy, const Budget& budget) {
  std::optional<Emptiness> result = run_provers(product, strategy, {}, budget);
  if (!result) throw TooLarge("no prover has an answer");
  return std::move(*result);
}

FoundTraces find_traces(Composition& composition, std::size_t from, std::size_t to, const Budget& budget,
                        const Strategy& strategy) {
  const OrderedSystem& ordered = composition.finish();
  const Emptiness found = find_fair_lasso(ordered, strategy, budget);
  if (!found.lasso) return {{}, found.certificate, found.credit};
  const Run lasso(ordered.system, *found.lasso);
  std::vector<Trace> traces;
  for (std::size_t place = from; place < to; ++place) traces.push_back(composition.project(lasso, trace_var(place)));
  return {traces, {}, found.credit};
}

std::optional<Trace> some_trace(const Model& model, const Signals& observed, const Budget& budget) {
  Formulas formulas;
  Signals probes;
  for (const Signal signal : observed) probes.push_back(formulas.probe(trace_var(0), signal));
  Composition alone(formulas, probes, 1);
  alone.add_model(trace_var(0), model);
  const auto traces = find_traces(alone, 0, 1, budget, Emphasis::Lasso).traces;
  return traces ? std::optional(traces->front()) : std::nullopt;
}

}  // namespace hs
