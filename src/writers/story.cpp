#include "writers/story.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "logic/blame.hpp"

namespace hs {
namespace {

const Outline* first_stuttering(const Outline& node) {
  if (!node.gamma.empty()) return &node;
  for (const Outline& operand : node.operands) {
    if (const Outline* found = first_stuttering(operand)) return found;
  }
  return nullptr;
}

std::vector<Position> segments_of(Evaluator& evaluator, const Outline* stuttering, std::size_t place, const Run& run) {
  Move move{trace_var(place), {}};
  for (const Move& candidate : stuttering == nullptr ? Step() : stuttering->step)
    move = candidate.trace == move.trace ? candidate : move;
  std::vector<Position> starts{0};
  for (std::optional<Position> next;
       (next = evaluator.successor(move, starts.back())) && *next > starts.back() && *next < run.length();) {
    starts.push_back(*next);
  }
  return starts;
}

void choose_symbols(const Problem& problem, std::vector<Story::Lane>& lanes) {
  for (std::size_t place = 0; place < lanes.size(); ++place) {
    const Quantifier& quantifier = problem.prefix[place];
    const System& system = quantifier.model->system;
    Story::Lane& lane = lanes[place];
    Signals roots = problem.formulas.probed({problem.body, quantifier.assumption}, trace_var(place));
    for (const Signal leaf : system.influence(roots)) roots.push_back(leaf);
    const Signals cone = system.circuit.cone(roots);
    const std::size_t other_place = place == 0 ? lanes.size() - 1 : 0;
    const Story::Lane& other = lanes[other_place];
    const auto differs = [&](const Symbol& symbol) {
      if (problem.prefix[other_place].model != quantifier.model) return Position{0};
      Position at = 0;
      const Position common = std::min(lane.run->length(), other.run->length());
      while (at < common && lane.text(symbol, at) == other.text(symbol, at)) ++at;
      return at == common ? UINT32_MAX : at;
    };
    std::vector<std::pair<std::uint64_t, const Symbol*>> ranked;
    for (const Symbol* symbol : recorded_symbols(*quantifier.model, *lane.run, quantifier.mentioned)) {
      const bool matters = symbol->role != Symbol::Role::Output &&
                           std::any_of(symbol->storage.begin(), symbol->storage.end(), [&](Signal bit) {
                             return std::binary_search(cone.begin(), cone.end(), bit.plain());
                           });
      if (quantifier.mentioned.contains(symbol->name)) {
        ranked.emplace_back(0, symbol);
      } else if (matters) {
        ranked.emplace_back(std::uint64_t{1} + differs(*symbol), symbol);
      }
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    if (const Symbol* number = quantifier.model->find(kStateNumber)) lane.symbols.push_back(number);
    for (const auto& [rank, symbol] : ranked) lane.symbols.push_back(symbol);
  }
}

std::string blame_note(const Blame& blame, std::vector<Story::Lane>& lanes) {
  std::vector<std::string> places;
  for (std::size_t place = 0; place < lanes.size(); ++place) {
    if (!contains(blame.node->mentioned, place)) continue;
    lanes[place].marked = blame.at[place];
    places.push_back(fmt::format("step {} of {}", blame.at[place], lanes[place].name));
  }
  return fmt::format("{} is {}{}{}", blame.node->span.excerpt(200), blame.is_true ? "true" : "false",
                     places.empty()              ? ""
                     : is_future(blame.node->op) ? " from "
                                                 : " at ",
                     join(places, " and "));
}

std::string inner_note(const Problem& problem, const Result& result) {
  std::vector<std::string> names;
  for (std::size_t place = result.runs.size(); place < problem.prefix.size(); ++place)
    names.push_back(problem.prefix[place].name);
  const BestInner& best = *result.best_inner;
  const std::string who = join(names, ", ");
  if (best.survives == 0) return fmt::format("No choice of {} gets past step 0.", who);
  if (best.fails_next)
    return fmt::format("The best choice of {} keeps up through step {}; none gets past step {}.", who,
                       best.survives - 1, best.survives);
  return fmt::format("The best choice of {} keeps up through step {} at least, but none does for ever.", who,
                     best.survives - 1);
}

}  // namespace

std::vector<const Symbol*> recorded_symbols(const Model& model, const Run& run,
                                            const std::set<std::string>& mentioned) {
  std::vector<const Symbol*> symbols;
  for (const Symbol& symbol : model.symbols()) {
    if (symbol.role == Symbol::Role::Definition && !mentioned.contains(symbol.name)) continue;
    if (run.repeats(symbol.value.signals())) symbols.push_back(&symbol);
  }
  return symbols;
}

std::string title_of(const Symbol& symbol) { return symbol.name == kStateNumber ? "state" : printable(symbol.name); }

std::string summary_of(const Result& result) {
  const char* proof = !result.certified ? "" : *result.certified ? ", proof checked" : ", proof not checked";
  return fmt::format("engine {}, fragment {}{}{}, {:.2f} s", result.engine, name_of(result.fragment),
                     result.bound ? fmt::format(", bound {}", *result.bound) : "", proof, result.seconds);
}

std::string Story::Lane::text(const Symbol& symbol, Position at) const {
  return read_value(symbol.value, std::cref(run->at(at))).text;
}

Story::Story(const Problem& problem, const Result& result) {
  if (result.runs.empty()) return;
  heading = result.verdict == Verdict::Unknown ? "UNCONFIRMED candidate"
            : problem.prefix[0].universal      ? "Counterexample"
                                               : "Witness";
  std::vector<const Run*> runs;
  for (const Run& run : result.runs) runs.push_back(&run);
  for (std::size_t i = 0; result.best_inner && i < result.best_inner->runs.size(); ++i)
    runs.push_back(&result.best_inner->runs[i]);
  for (const Run* run : runs) lanes.push_back({problem.prefix[lanes.size()].name, run, {}, {}, {}});
  const bool complete = runs.size() == problem.prefix.size();
  runs.resize(problem.prefix.size());
  Evaluator evaluator(problem.formulas, runs);
  const bool restricted = !result.runs[0].loop() && evaluator.grant(Query(problem).invariants());

  const std::optional<Blame> blame = complete ? find_blame(problem.outline, evaluator) : std::nullopt;
  const Outline* stuttering =
      blame && blame->stuttering != nullptr ? blame->stuttering : first_stuttering(problem.outline);
  if (stuttering != nullptr) stutter_set = "{" + join(stuttering->gamma, ", ") + "}";
  for (std::size_t place = 0; place < lanes.size(); ++place)
    lanes[place].segments = segments_of(evaluator, stuttering, place, *lanes[place].run);
  choose_symbols(problem, lanes);
  if (blame) notes.push_back(blame_note(*blame, lanes) + ".");
  if (result.best_inner) notes.push_back(inner_note(problem, result));
  for (std::size_t place = 0; place < result.runs.size(); ++place) {
    const Run& run = result.runs[place];
    notes.push_back(run.loop() ? fmt::format("After step {}, {} loops back to step {}.", run.length() - 1,
                                             lanes[place].name, *run.loop())
                               : fmt::format("After step {}, {} may go on in any way{}.", run.length() - 1,
                                             lanes[place].name, restricted ? " that keeps the premise" : ""));
  }
}

}  // namespace hs
