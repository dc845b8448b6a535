#include "trajectories/arena.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/sorted.hpp"

namespace hs {
namespace {

/// For the automaton and for a graph, before the first position. The first tick moves every trace there.
constexpr State kBefore = UINT32_MAX;
constexpr std::uint32_t kStays = UINT32_MAX;

constexpr std::size_t letter_at(std::size_t pair) { return 1 + 3 * pair; }
constexpr std::size_t state_at(std::size_t pair) { return 2 + 3 * pair; }
constexpr std::size_t edge_at(std::size_t pair) { return 3 + 3 * pair; }

}  // namespace

Arena::Arena(const Formulas& formulas, Formula goal, const std::vector<Observer>& observers,
             const std::vector<const TraceGraph*>& graphs, TraceSet hostile, const Budget& budget, TraceSet driven)
    : graphs_(graphs),
      hostile_(hostile),
      driven_(driven),
      budget_(budget),
      body_(formulas, goal, observers, graphs),
      below_{0},
      nodes_(budget_) {
  Node start{kBefore};
  for (const TraceGraph* graph : graphs) {
    std::vector<Edge>& first = first_edges_.emplace_back();
    for (const State state : graph->automaton.initial) append(first, graph->automaton.edges[state]);
    // The lowest of a graph's marks says that it moves.
    below_.push_back(below_.back() | above(below_.back(), 1 | above(1, graph->automaton.marks())));
    start.insert(start.end(), {0, kBefore, 0});
  }
  reveal(start, hostile, [&] { nodes_.start(start); });
  nodes_.run([this](const Node& node) { expand(node); });
  ticks_ = std::move(nodes_.automaton());
}

const std::vector<Edge>& Arena::edges(std::size_t pair, State state) const {
  return state == kBefore ? first_edges_[pair] : graphs_[pair]->automaton.edges[state];
}

void Arena::reveal(Node& to, TraceSet moved, const std::function<void()>& found) {
  if (moved == 0) return found();
  budget_.check();
  const std::size_t pair = std::countr_zero(moved);
  for (std::uint32_t i = 0; i < edges(pair, to[state_at(pair)]).size(); ++i) {
    to[edge_at(pair)] = i;
    reveal(to, moved & (moved - 1), found);
  }
  if (!contains(driven_, pair) || to[0] == kBefore) return;
  to[edge_at(pair)] = kStays;
  reveal(to, moved & (moved - 1), found);
}

void Arena::expand(const Node& node) {
  Letters letters;
  for (std::size_t pair = 0; pair < graphs_.size(); ++pair) letters.push_back(node[letter_at(pair)]);
  std::vector<Edge> steps(1);
  if (node[0] != kBefore) {
    const std::span<const Edge> own = body_.successors(node[0], letters);
    steps.assign(own.begin(), own.end());
  }
  for (const Edge& step : steps) {
    Node to = node;
    to[0] = step.target;
    choose(node, to, {{}, above(below_.back(), step.missing)}, 0);
  }
}

void Arena::choose(const Node& from, const Node& to, const Choice& choice, std::size_t pair) {
  if (pair == graphs_.size()) {
    TraceSet moved = 0;
    for (std::size_t i = 0; i < pair; ++i) moved |= choice.moves[2 * i] != kStays ? only(trace_var(i)) : 0;
    if (moved == 0 && driven_ == 0) return;
    std::vector<std::uint32_t> key = choice.moves;
    key.insert(key.end(), {to[0], high_half(choice.missing), low_half(choice.missing), high_half(choice.unfair),
                           low_half(choice.unfair)});
    const Letter letter = choices_(key);
    if (letter == unfair_.size()) unfair_.push_back(choice.unfair);
    Node next = to;
    return reveal(next, (moved & hostile_) | driven_, [&] { nodes_.edge(letter, next, choice.missing); });
  }
  budget_.check();
  const bool is_hostile = contains(hostile_, pair);
  const bool is_driven = contains(driven_, pair);
  if (is_driven ? from[edge_at(pair)] == kStays : from[0] != kBefore) {
    Choice stays = choice;
    stays.moves.insert(stays.moves.end(), {kStays, kStays});
    (is_driven ? stays.unfair : stays.missing) |=
        is_hostile && !is_driven ? above(below_[pair], 1) : below_[pair + 1] & ~below_[pair];
    choose(from, to, stays, pair + 1);
  }
  const std::vector<Edge>& out = edges(pair, from[state_at(pair)]);
  for (std::uint32_t i = 0; i < out.size(); ++i) {
    if (is_hostile && i != from[edge_at(pair)]) continue;
    Choice moves = choice;
    moves.moves.insert(moves.moves.end(), {i, out[i].letter});
    (is_hostile ? moves.unfair : moves.missing) |= above(below_[pair], above(1, out[i].missing));
    Node next = to;
    next[letter_at(pair)] = out[i].letter;
    next[state_at(pair)] = out[i].target;
    choose(from, next, moves, pair + 1);
  }
}

std::optional<std::vector<Word>> Arena::words() const {
  const std::optional<Word> ticks = accepted_word(ticks_, ticks_.initial);
  if (!ticks) return std::nullopt;
  std::vector<Word> words(graphs_.size());
  for (std::size_t tick = 0; tick < ticks->letters.size(); ++tick) {
    for (std::size_t pair = 0; pair < words.size(); ++pair) {
      if (tick == ticks->loop) words[pair].loop = words[pair].letters.size();
      const Letter shown = choices_[ticks->letters[tick]][2 * pair + 1];
      if (shown != kStays) words[pair].letters.push_back(shown);
    }
  }
  return words;
}

bool Arena::forces(State node, const Region& target, const std::function<bool(const Edge&)>& allows) const {
  const std::vector<Edge>& out = ticks_.edges[node];
  count_work(10 * out.size());
  for (auto first = out.begin(), last = first; first != out.end(); first = last) {
    last = std::find_if(first, out.end(), [&](const Edge& edge) { return edge.letter != first->letter; });
    if (allows(*first) && std::all_of(first, last, [&](const Edge& edge) { return target[edge.target]; })) return true;
  }
  return false;
}

// Where the scheduler can stay in `winning` and meet the mark, or else move a hostile trace for ever and unfairly.
Arena::Region Arena::can_meet(Marks mark, const Region& winning) const {
  const auto settle = [this](Region& region, const std::function<bool(State)>& belongs) {
    for (bool changed = true; std::exchange(changed, false);) {
      budget_.check();
      for (State node = ticks_.size(); node-- > 0;) {
        if (region[node] == belongs(node)) continue;
        region[node].flip();
        changed = true;
      }
    }
  };
  Marks all_unfair = 0;
  for (const Marks marks : unfair_) all_unfair |= marks;
  Region closer(ticks_.size());
  for (Region before; before != closer;) {
    settle(closer, [&](State node) {
      return closer[node] ||
             (winning[node] && (forces(node, winning, [&](const Edge& edge) { return (edge.missing & mark) == 0; }) ||
                                forces(node, closer, [](const Edge&) { return true; })));
    });
    before = closer;
    for (Marks rest = all_unfair; rest != 0; rest &= rest - 1) {
      const auto is_unfair = [&](const Edge& edge) { return (unfair_[edge.letter] & rest & -rest) != 0; };
      Region starving = winning;
      settle(starving,
             [&](State node) { return starving[node] && (closer[node] || forces(node, starving, is_unfair)); });
      closer = std::move(starving);
    }
  }
  return closer;
}

bool Arena::scheduler_wins() const {
  Region winning(ticks_.size(), true);
  for (Region before; before != winning;) {
    before = winning;
    for (Marks rest = ticks_.marks() | 1; rest != 0; rest &= rest - 1) winning = can_meet(rest & -rest, winning);
  }
  return std::all_of(ticks_.initial.begin(), ticks_.initial.end(), [&](State node) { return winning[node]; });
}

}  // namespace hs
