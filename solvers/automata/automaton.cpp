// Explicit Büchi automata with marks on their edges: emptiness by strongly connected components, and reduction by
// bisimulation.

#include "automata/automaton.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <memory>
#include <queue>

#include "base/components.hpp"
#include "base/sorted.hpp"

namespace hs {
namespace {

constexpr Marks kAllMarks = ~Marks{0};
constexpr State kNoState = UINT32_MAX;

/// The components along the edges that pass a filter, numbered successors first.
struct Components {
  template <class Filter>
  Components(const Automaton& automaton, Filter&& keeps) : of(automaton.size(), kNoState) {
    ComponentSearch search;
    const auto successor = [&](State state, std::uint32_t index) -> std::optional<State> {
      const std::vector<Edge>& edges = automaton.edges[state];
      if (index >= edges.size()) return std::nullopt;
      return keeps(edges[index]) ? edges[index].target : state;
    };
    for (State root = 0; root < automaton.size(); ++root) {
      search.explore(root, successor, [&](const std::vector<State>& members) {
        for (const State state : members) of[state] = static_cast<std::uint32_t>(always_missing.size());
        always_missing.push_back(kAllMarks);
        cyclic.push_back(false);
        for (const State state : members) {
          order.push_back(state);
          for (const Edge& edge : automaton.edges[state]) {
            if (!keeps(edge) || of[edge.target] != of[state]) continue;
            always_missing.back() &= edge.missing;
            cyclic.back() = true;
          }
        }
      });
    }
  }

  [[nodiscard]] bool accepts(State state) const { return always_missing[of[state]] == 0; }

  std::vector<std::uint32_t> of;
  std::vector<State> order;
  std::vector<Marks> always_missing;
  std::vector<bool> cyclic;
};

Components all_components(const Automaton& automaton) {
  return {automaton, [](const Edge&) { return true; }};
}

Automaton restricted(const Automaton& automaton, const std::function<bool(State)>& keeps, const Budget& budget) {
  Exploration<std::uint64_t> copy(budget);
  for (const State state : automaton.initial) {
    if (keeps(state)) copy.start(state);
  }
  copy.run([&](std::uint64_t state) {
    for (const Edge& edge : automaton.edges[state]) {
      if (keeps(edge.target)) copy.edge(edge.letter, edge.target, edge.missing);
    }
  });
  sort_unique(copy.automaton().initial);
  return std::move(copy.automaton());
}

Automaton trimmed(const Automaton& automaton, const Budget& budget) {
  const Components components = all_components(automaton);
  std::vector<bool> live(components.cyclic.size());
  for (const State state : components.order) {
    const std::vector<Edge>& edges = automaton.edges[state];
    if (components.accepts(state) ||
        std::any_of(edges.begin(), edges.end(), [&](const Edge& e) { return live[components.of[e.target]]; })) {
      live[components.of[state]] = true;
    }
  }
  return restricted(
      automaton, [&](State state) { return live[components.of[state]]; }, budget);
}

/// Marks matter only inside a component that has both accepting and rejecting cycles.
void simplify_marks(Automaton& automaton, const Budget& budget) {
  const Components components = all_components(automaton);
  std::vector<Marks> needed(components.cyclic.size());
  for (Marks rest = automaton.marks(); rest != 0; rest &= rest - 1) {
    budget.check();
    const Marks mark = rest & -rest;
    const Components without(automaton, [mark](const Edge& edge) { return (edge.missing & mark) != 0; });
    for (State state = 0; state < automaton.size(); ++state) {
      if (without.cyclic[without.of[state]] && components.accepts(state)) needed[components.of[state]] |= mark;
    }
  }
  automaton.weak = std::all_of(needed.begin(), needed.end(), [](Marks marks) { return marks == 0; });
  for (State state = 0; state < automaton.size(); ++state) {
    for (Edge& edge : automaton.edges[state]) {
      const bool inside = components.of[edge.target] == components.of[state];
      Marks packed = inside && !components.accepts(state) ? 1 : 0;
      Marks bit = 1;
      for (Marks rest = inside ? needed[components.of[state]] : 0; rest != 0; rest &= rest - 1, bit <<= 1U) {
        if ((edge.missing & rest & -rest) != 0) packed |= bit;
      }
      edge.missing = packed;
    }
    sort_unique(automaton.edges[state]);
  }
}

/// Signature refinement. A state's signature is what it can do after any number of silent steps, so the states of a
/// silent cycle count as one node. A round visits only the nodes whose signature may have changed.
class Bisimulation {
public:
  explicit Bisimulation(const Automaton& automaton)
      : automaton_(automaton),
        silent_(automaton, [](const Edge& edge) { return edge.letter == kSilent; }),
        nodes_(silent_.cyclic.size()),
        sizes_{nodes_.size()} {
    for (State state = 0; state < automaton.size(); ++state) {
      nodes_[silent_.of[state]].states.push_back(state);
      for (const Edge& edge : automaton.edges[state]) {
        Node& target = nodes_[silent_.of[edge.target]];
        (edge.letter == kSilent ? target.silent_sources : target.sources).push_back(silent_.of[state]);
      }
    }
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) doubt(node);
  }

  /// Nothing if it would take more than `most` visits to edges.
  std::optional<Automaton> quotient(std::size_t most, const Budget& budget) {
    while (!doubted_.empty()) {
      split_off(changed_parts(budget));
      if (work_ > most) return std::nullopt;
    }
    Automaton result{{}, std::vector<std::vector<Edge>>(sizes_.size()), false};
    for (const Node& node : nodes_) {
      if (result.edges[node.block].empty()) result.edges[node.block] = *node.signature;
    }
    for (const State state : automaton_.initial) result.initial.push_back(nodes_[silent_.of[state]].block);
    return restricted(
        result, [](State) { return true; }, budget);
  }

private:
  using Signature = std::shared_ptr<const std::vector<Edge>>;
  struct Node {
    std::vector<State> states;
    std::vector<std::uint32_t> sources;
    std::vector<std::uint32_t> silent_sources;
    Signature signature;
    State block = 0;
    bool is_doubted = false;
  };
  /// Nodes of one block, with one new signature.
  using Part = std::vector<std::uint32_t>;

  void doubt(std::uint32_t node) {
    if (!std::exchange(nodes_[node].is_doubted, true)) doubted_.push(node);
  }

  void sign(std::uint32_t node, std::vector<Edge>& moves) const {
    moves.clear();
    const Marks looping = silent_.always_missing[node];
    for (const State state : nodes_[node].states) {
      for (const Edge& edge : automaton_.edges[state]) {
        const std::uint32_t target = silent_.of[edge.target];
        if (edge.letter != kSilent) moves.push_back({edge.letter, nodes_[target].block, edge.missing & looping});
        if (edge.letter != kSilent || target == node) continue;
        for (const Edge& later : *nodes_[target].signature)
          moves.push_back({later.letter, later.target, later.missing & edge.missing & looping});
      }
    }
  }

  // Silent successors have lower numbers, and so are signed first.
  std::vector<Part> changed_parts(const Budget& budget) {
    Interner<std::vector<std::uint64_t>> numbers;
    std::vector<Part> parts;
    std::vector<Edge> moves;
    std::vector<std::uint64_t> key;
    for (std::size_t visits = 0; !doubted_.empty(); ++visits) {
      if (visits % 256 == 0) budget.check();
      const std::uint32_t number = doubted_.top();
      doubted_.pop();
      Node& node = nodes_[number];
      sign(number, moves);
      work_ += moves.size() + 4;
      sort_unique(moves);
      if (!node.signature || *node.signature != moves) {
        key = {node.block};
        for (const Edge& move : moves) key.insert(key.end(), {pack(move.letter, move.target), move.missing});
        const std::uint32_t place = numbers(key);
        if (place == parts.size()) parts.emplace_back();
        node.signature =
            parts[place].empty() ? std::make_shared<const std::vector<Edge>>(moves) : nodes_[parts[place][0]].signature;
        parts[place].push_back(number);
        for (const std::uint32_t source : node.silent_sources) doubt(source);
      }
      node.is_doubted = false;
    }
    return parts;
  }

  // The smallest go first, so where all of a block has changed, its largest part keeps the number.
  void split_off(std::vector<Part> parts) {
    std::stable_sort(parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a.size() < b.size(); });
    for (const Part& part : parts) {
      const State block = nodes_[part[0]].block;
      if (sizes_[block] == part.size()) continue;
      sizes_[block] -= part.size();
      for (const std::uint32_t member : part) {
        nodes_[member].block = static_cast<State>(sizes_.size());
        for (const std::uint32_t source : nodes_[member].sources) doubt(source);
      }
      sizes_.push_back(part.size());
    }
  }

  const Automaton& automaton_;
  Components silent_;
  std::vector<Node> nodes_;
  std::vector<std::size_t> sizes_;  ///< By block.
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> doubted_;
  std::size_t work_ = 0;
};

/// Extends `word` along a shortest path from one of `from` whose last edge is wanted, and returns where it ends.
State walk(const Automaton& automaton, const std::vector<State>& from, const std::function<bool(const Edge&)>& allowed,
           const std::function<bool(const Edge&)>& wanted, Word& word, Marks& missing) {
  std::vector<std::pair<State, const Edge*>> reached_by(automaton.size(), {kNoState, nullptr});
  std::vector<State> queue = from;
  for (const State state : from) reached_by[state].first = state;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const Edge& edge : automaton.edges[queue[i]]) {
      if (!allowed(edge)) continue;
      if (wanted(edge)) {
        const auto before = static_cast<std::ptrdiff_t>(word.letters.size());
        for (std::pair<State, const Edge*> step{queue[i], &edge}; step.second != nullptr;
             step = reached_by[step.first]) {
          word.letters.push_back(step.second->letter);
          missing &= step.second->missing;
        }
        std::reverse(word.letters.begin() + before, word.letters.end());
        return edge.target;
      }
      if (reached_by[edge.target].first != kNoState) continue;
      reached_by[edge.target] = {queue[i], &edge};
      queue.push_back(edge.target);
    }
  }
  return kNoState;
}

}  // namespace

Marks Automaton::marks() const {
  Marks all = 0;
  for (const std::vector<Edge>& out : edges) {
    for (const Edge& edge : out) all |= edge.missing;
  }
  return all;
}

std::span<const Edge> Automaton::on(State state, Letter letter) const {
  const auto [first, last] = std::equal_range(edges[state].begin(), edges[state].end(), Edge{letter, 0, 0},
                                              [](const Edge& a, const Edge& b) { return a.letter < b.letter; });
  return {first, last};
}

Marks above(Marks used, Marks more) {
  if (more == 0) return 0;
  if (std::bit_width(used) + std::bit_width(more) > 64)
    throw TooLarge("there are more than 64 fairness conditions and eventualities");
  return more << std::bit_width(used);
}

Automaton reduce(Automaton automaton, const Budget& budget) {
  constexpr std::size_t kAffordableWork = 40'000'000;
  automaton = trimmed(automaton, budget);
  const auto is_silent = [](const std::vector<Edge>& out) { return !out.empty() && out.back().letter == kSilent; };
  if (std::any_of(automaton.edges.begin(), automaton.edges.end(), is_silent)) {
    automaton = trimmed(*Bisimulation(automaton).quotient(SIZE_MAX, budget), budget);
  }
  simplify_marks(automaton, budget);
  std::optional<Automaton> smaller = Bisimulation(automaton).quotient(kAffordableWork, budget);
  if (!smaller) return automaton;
  smaller->weak = automaton.weak;
  return std::move(*smaller);
}

std::vector<std::optional<std::uint32_t>> accepting_components(const Automaton& automaton) {
  const Components components = all_components(automaton);
  std::vector<std::optional<std::uint32_t>> found(automaton.size());
  for (State state = 0; state < automaton.size(); ++state) {
    if (components.accepts(state)) found[state] = components.of[state];
  }
  return found;
}

std::optional<Word> accepted_word(const Automaton& automaton, const std::vector<State>& from) {
  const Components components = all_components(automaton);
  Word word;
  Marks missing = 0;
  const auto arrives = [&](const Edge& edge) { return components.accepts(edge.target); };
  const State knot = walk(
      automaton, from, [](const Edge&) { return true; }, arrives, word, missing);
  if (knot == kNoState) return std::nullopt;
  word.loop = word.letters.size();
  const auto inside = [&](const Edge& edge) { return components.of[edge.target] == components.of[knot]; };
  State at = knot;
  for (missing = automaton.marks(); missing != 0;) {
    at = walk(
        automaton, {at}, inside, [&](const Edge& edge) { return (missing & ~edge.missing) != 0; }, word, missing);
  }
  if (at != knot || word.loop == word.letters.size()) {
    walk(
        automaton, {at}, inside, [&](const Edge& edge) { return edge.target == knot; }, word, missing);
  }
  return word;
}

}  // namespace hs
