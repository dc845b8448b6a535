// Starts for random testing. Words are drawn at the edges, and mostly alike in all traces, and SAT changes what the
// premise forbids. Chance seldom makes a computed word equal another, so some starts are solved for that, as in
// directed testing (Godefroid, Klarlund and Sen, 2005).

#include "bounded/random_starts.hpp"

#include <unordered_set>

#include "base/sorted.hpp"
#include "ordered_system.hpp"
#include "programs/product_program.hpp"

namespace hs {
namespace {

constexpr std::uint64_t kStartsPerAim = 8;
constexpr std::uint64_t kFurthestAim = 16;
constexpr int kConflictsPerAim = 50;

std::vector<std::uint64_t> constants_in(const Query& query) {
  std::vector<std::uint64_t> constants;
  for (const auto& model : query.models) {
    std::vector<Signals> words;
    for (const Symbol& symbol : model->symbols()) {
      if (symbol.storage.size() > kNarrowBits) words.push_back(symbol.storage);
    }
    append(constants, compared_constants(model->system.circuit, words));
  }
  return constants;
}

}  // namespace

std::vector<Choice> choices_in(const Model& model, const Signals& cone) {
  const System& system = model.system;
  std::unordered_set<std::uint32_t> open;
  for (const Signal leaf : cone) {
    if (system.is_input(leaf) || system.latch(leaf).reset == Reset::Free) open.insert(leaf.node());
  }
  std::vector<Choice> choices;
  for (const Symbol& symbol : model.symbols()) {
    const auto is_open = [&](Signal bit) { return open.contains(bit.node()); };
    const auto is_like_first = [&](Signal bit) {
      return !bit.negated() && system.circuit.is_leaf(bit) &&
             system.is_input(bit) == system.is_input(symbol.storage[0]);
    };
    if (std::none_of(symbol.storage.begin(), symbol.storage.end(), is_open) ||
        !std::all_of(symbol.storage.begin(), symbol.storage.end(), is_like_first))
      continue;
    for (const Signal bit : symbol.storage) open.erase(bit.node());
    // A narrow register of a design is more likely control.
    const bool is_word = symbol.value.kind == Value::Kind::Word && !model.design;
    choices.push_back(
        {symbol.name, symbol.storage, symbol.storage.size() >= (is_word ? kNarrowestWord : kNarrowBits + 1)});
  }
  for (const Signal leaf : cone) {
    if (open.contains(leaf.node())) choices.push_back({{}, {leaf}});
  }
  return choices;
}

RandomStarts::RandomStarts(const Query& query, Formula premise, const Budget& budget)
    : values(constants_in(query)),
      budget_(budget),
      solver_(circuit_, SatSolver::Workload::ManyEasyQueries),
      aimer_(circuit_) {
  for (std::size_t place = 0; place < query.outer_size(); ++place) {
    const System& system = query.models[place]->system;
    cones.push_back(query.cone(place, {query.goal}));
    choices.push_back(choices_in(*query.models[place], cones.back()));
    const auto first_value = [this, place](Signal leaf, Position at) {
      return at == 0 ? kUnset : held_[place].at(0, leaf);
    };
    solver_.require(held_.emplace_back(system, circuit_, Signals(), first_value).is_path(1));
    for (const WordOperation& operation : system.circuit.operations()) {
      if (operation.kind == WordOperation::Kind::Equal && operation.left.size() > kNarrowBits + 1)
        equalities_.emplace_back(place, operation.result[0]);
    }
  }
  Translation at_start(query.formulas.circuit, circuit_, [&](Formula probe) {
    const Atom& atom = query.formulas.atom(probe);
    return held_[place_of(atom.trace)].at(0, atom.signal);
  });
  for (const Formula conjunct : query.formulas.circuit.conjuncts(premise)) {
    if (!query.formulas.is_temporal(conjunct)) solver_.require(at_start(conjunct));
  }
}

template <class Solver>
bool RandomStarts::grant(Solver& solver, std::vector<Signals> wishes, Signal required) {
  while (true) {
    Signals assumptions{required};
    for (const Signals& wish : wishes) append(assumptions, wish);
    const std::optional<bool> fits = required == kTrue ? solver.solve(assumptions, budget_)
                                                       : solver.solve_within(kConflictsPerAim, assumptions, budget_);
    if (fits != false) return fits.has_value();
    std::vector<std::size_t> blamed;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      if (std::any_of(wishes[i].begin(), wishes[i].end(), [&](Signal bit) { return solver.failed(bit); }))
        blamed.push_back(i);
    }
    if (blamed.empty()) return false;
    wishes[blamed[values.below(blamed.size())]].clear();
  }
}

RandomStarts::Drawn RandomStarts::aimed() {
  const auto [place, equality] = equalities_[values.below(equalities_.size())];
  const Signal goal = held_[place].at(static_cast<Position>(values.below(kFurthestAim)), equality);
  if (goal.is_constant()) return {};
  std::vector<Signals> wishes;
  for (const Choice& choice : choices[place]) {
    const std::vector<bool> bits = values.draw(choice.leaves.size());
    Signals& wish = wishes.emplace_back();
    for (std::size_t i = 0; i < bits.size(); ++i) wish.push_back(held_[place].at(0, choice.leaves[i]) ^ !bits[i]);
  }
  if (!grant(aimer_, wishes, goal)) return {};
  Drawn drawn;
  for (const Choice& choice : choices[place]) {
    for (const Signal leaf : choice.leaves) drawn[choice.name].push_back(aimer_.value(held_[place].at(0, leaf)));
  }
  return drawn;
}

std::vector<Trace> RandomStarts::next() {
  values.begin();
  Drawn namesakes = !equalities_.empty() && values.one_in(kStartsPerAim) ? aimed() : Drawn();
  const std::uint64_t copies_per_change = !namesakes.empty() ? UINT32_MAX : values.one_in(2) ? 2 : 8;
  std::vector<Signals> wishes;
  for (std::size_t place = 0; place < choices.size(); ++place) {
    for (const auto& [name, leaves, is_data] : choices[place]) {
      std::vector<bool>& bits = namesakes[name];
      if (bits.size() != leaves.size() || !is_data || values.one_in(copies_per_change))
        bits = values.draw(leaves.size());
      Signals& wish = wishes.emplace_back();
      for (std::size_t i = 0; i < bits.size(); ++i) wish.push_back(held_[place].at(0, leaves[i]) ^ !bits[i]);
    }
  }
  if (!grant(solver_, wishes, kTrue)) return {};
  std::vector<Trace> starts;
  for (const Unrolling& start : held_) starts.push_back(start.read(solver_.valuation(), Clock::fixed(1, {})));
  return starts;
}

}  // namespace hs
