#include "automata/inclusion.hpp"

#include "automata/complement.hpp"
#include "base/sorted.hpp"

namespace hs {
namespace {

class Antichain {
public:
  Antichain(const Automaton& outer, const Interner<Letters>& tuples, const Tabulated& inner)
      : outer_(outer), tuples_(tuples), inner_(inner), minimal_(outer.size()) {}

  /// Gives up, with nothing, after `most` pairs.
  std::optional<Word> search(std::size_t most, const Budget& budget) {
    std::vector<State> start = inner_.automaton.initial;
    sort_unique(start);
    for (const State state : outer_.initial) add({state, number(start), SIZE_MAX, 0, false});
    for (std::size_t i = 0; i < std::min(pairs_.size(), most); ++i) {
      const Pair pair = pairs_[i];
      if (pair.subsumed) continue;
      if (sets_[pair.set].empty()) return word_through(i);
      budget.check();
      for (const Edge& edge : outer_.edges[pair.state])
        add({edge.target, after(pair.set, edge.letter), i, edge.letter, false});
    }
    return std::nullopt;
  }

private:
  struct Pair {
    State state;
    std::uint32_t set;
    std::size_t parent;
    Letter letter;
    bool subsumed;
  };

  std::uint32_t number(const std::vector<State>& set) {
    const std::uint32_t result = sets_(set);
    if (result < signatures_.size()) return result;
    signatures_.push_back(0);
    for (const State state : set) signatures_.back() |= std::uint64_t{1} << (SequenceHash()(state) >> 58U);
    return result;
  }

  std::uint32_t after(std::uint32_t set, Letter tuple) {
    const auto letter = static_cast<Letter>(inner_.alphabet.number(tuples_[tuple]));
    const auto [entry, fresh] = images_.try_emplace(pack(set, letter));
    if (!fresh) return entry->second;
    std::vector<State> next;
    for (const State state : sets_[set]) {
      for (const Edge& edge : inner_.automaton.on(state, letter)) next.push_back(edge.target);
    }
    sort_unique(next);
    return entry->second = number(next);
  }

  void add(const Pair& pair) {
    const auto within = [this](std::uint32_t a, std::uint32_t b) {
      return a == b || ((signatures_[a] & ~signatures_[b]) == 0 && is_subset(sets_[a], sets_[b]));
    };
    std::vector<std::size_t>& rivals = minimal_[pair.state];
    if (std::any_of(rivals.begin(), rivals.end(), [&](std::size_t i) { return within(pairs_[i].set, pair.set); }))
      return;
    std::erase_if(rivals, [&](std::size_t i) { return pairs_[i].subsumed = within(pair.set, pairs_[i].set); });
    rivals.push_back(pairs_.size());
    pairs_.push_back(pair);
  }

  [[nodiscard]] Word word_through(std::size_t last) const {
    Word word = *accepted_word(outer_, {pairs_[last].state});
    std::vector<Letter> prefix;
    for (std::size_t i = last; pairs_[i].parent != SIZE_MAX; i = pairs_[i].parent) prefix.push_back(pairs_[i].letter);
    word.letters.insert(word.letters.begin(), prefix.rbegin(), prefix.rend());
    word.loop += prefix.size();
    return word;
  }

  const Automaton& outer_;
  const Interner<Letters>& tuples_;
  const Tabulated& inner_;
  std::vector<Pair> pairs_;
  std::vector<std::vector<std::size_t>> minimal_;
  Interner<std::vector<State>> sets_;
  std::vector<std::uint64_t> signatures_;
  std::unordered_map<std::uint64_t, std::uint32_t, SequenceHash> images_;
};

}  // namespace

std::optional<Word> word_outside(const Automaton& outer, const Interner<Letters>& tuples,
                                 const std::shared_ptr<const Tabulated>& inner, const Budget& budget) {
  constexpr std::size_t kPairsWorthATry = 100'000;
  const bool safety = inner->automaton.marks() == 0;
  std::optional<Word> word = Antichain(outer, tuples, *inner).search(safety ? SIZE_MAX : kPairsWorthATry, budget);
  if (word || safety) return word;

  const std::unique_ptr<Acceptor> rejects = complement(inner);
  const Marks used = outer.marks();
  Exploration<std::uint64_t> product(budget);
  for (const State state : outer.initial) product.start(pack(state, rejects->initial()[0]));
  const auto expand = [&](std::uint64_t pair) {
    for (const Edge& step : outer.edges[high_half(pair)]) {
      for (const Edge& reply : rejects->successors(low_half(pair), tuples[step.letter])) {
        product.edge(step.letter, pack(step.target, reply.target), step.missing | above(used, reply.missing));
      }
    }
  };
  for (std::size_t states = 256;; states *= 2) {
    const bool whole = product.run(expand, states);
    word = accepted_word(product.automaton(), product.automaton().initial);
    if (word || whole) return word;
  }
}

}  // namespace hs
