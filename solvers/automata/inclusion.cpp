// Language inclusion. Finite words go first, with only the least subsets of the inner automaton kept: the antichains of
// De Wulf, Doyen, Henzinger and Raskin (2006). What they leave open takes a product with the complement.

#include "automata/inclusion.hpp"

#include "automata/complement.hpp"
#include "automata/subsets.hpp"
#include "base/sorted.hpp"

namespace hs {
namespace {

/// The stems of words: each state of the outer automaton with the least sets of inner states that go with it.
class Antichain {
public:
  Antichain(const Automaton& outer, const Interner<Letters>& tuples, const Tabulated& inner)
      : outer_(outer), tuples_(tuples), inner_(inner), minimal_(outer.size()), sets_(inner.automaton) {
    const Subsets::Set start = sets_.number(inner.automaton.initial);
    for (const State state : outer_.initial) add({state, start, SIZE_MAX, 0, false});
  }

  /// Goes on, up to `most` pairs in all. A word if the inner automaton has no run at all on its start.
  std::optional<Word> search(std::size_t most, const Budget& budget) {
    for (; done_ < std::min(pairs_.size(), most); ++done_) {
      const Pair pair = pairs_[done_];
      if (pair.subsumed) continue;
      if (sets_[pair.set].empty()) return after_stem(done_, *accepted_word(outer_, {pair.state}));
      budget.check();
      for (const Edge& edge : outer_.edges[pair.state])
        add({edge.target, after(pair.set, edge.letter), done_, edge.letter, false});
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_complete() const { return done_ == pairs_.size(); }
  [[nodiscard]] const std::vector<std::size_t>& pairs_at(State state) const { return minimal_[state]; }
  [[nodiscard]] const std::vector<State>& set_of(std::size_t pair) const { return sets_[pairs_[pair].set]; }

  [[nodiscard]] Word after_stem(std::size_t pair, Word word) const {
    std::vector<Letter> stem;
    for (std::size_t i = pair; pairs_[i].parent != SIZE_MAX; i = pairs_[i].parent) stem.push_back(pairs_[i].letter);
    word.letters.insert(word.letters.begin(), stem.rbegin(), stem.rend());
    word.loop += stem.size();
    return word;
  }

private:
  struct Pair {
    State state;
    std::uint32_t set;
    std::size_t parent;
    Letter letter;
    bool subsumed;
  };

  Subsets::Set after(Subsets::Set set, Letter tuple) {
    return sets_.after(set, static_cast<Letter>(inner_.alphabet.number(tuples_[tuple])));
  }

  void add(const Pair& pair) {
    if (sets_.is_universal(pair.set)) return;
    while (signatures_.size() <= pair.set) {
      std::uint64_t signature = 0;
      for (const State state : sets_[signatures_.size()])
        signature |= std::uint64_t{1} << (SequenceHash()(state) >> 58U);
      signatures_.push_back(signature);
    }
    const auto within = [this](std::uint32_t a, std::uint32_t b) {
      if (a == b || (signatures_[a] & ~signatures_[b]) != 0 || sets_[a].size() >= sets_[b].size()) return a == b;
      const auto [entry, fresh] = inclusions_.try_emplace(pack(a, b));
      if (fresh) entry->second = is_subset(sets_[a], sets_[b]);
      return entry->second;
    };
    std::vector<std::size_t>& rivals = minimal_[pair.state];
    if (std::any_of(rivals.begin(), rivals.end(), [&](std::size_t i) { return within(pairs_[i].set, pair.set); }))
      return;
    std::erase_if(rivals, [&](std::size_t i) { return pairs_[i].subsumed = within(pair.set, pairs_[i].set); });
    rivals.push_back(pairs_.size());
    pairs_.push_back(pair);
  }

  const Automaton& outer_;
  const Interner<Letters>& tuples_;
  const Tabulated& inner_;
  std::vector<Pair> pairs_;
  std::size_t done_ = 0;
  std::vector<std::vector<std::size_t>> minimal_;
  Subsets sets_;
  std::vector<std::uint64_t> signatures_;
  std::unordered_map<std::uint64_t, bool, SequenceHash> inclusions_;
};

}  // namespace

std::optional<Word> word_outside(const Automaton& outer, const Interner<Letters>& tuples,
                                 const std::shared_ptr<const Tabulated>& inner, const Budget& budget) {
  Antichain stems(outer, tuples, *inner);
  if (inner->automaton.marks() == 0) return stems.search(SIZE_MAX, budget);

  // A word ends in one component of the outer automaton, and only there does it need the complement.
  constexpr std::uint64_t kRoot = UINT64_MAX;
  const std::vector<std::optional<std::uint32_t>> components = accepting_components(outer);
  const std::unique_ptr<Complement> rejects = complement(inner);
  const Marks used = outer.marks();
  for (std::size_t most = 256;; most *= 3) {
    if (std::optional<Word> word = stems.search(most, budget)) return word;
    Exploration<std::uint64_t> product(budget);
    // The letter of an edge from the root names a stem.
    const auto start = [&] {
      for (State state = 0; state < outer.size(); ++state) {
        for (std::size_t i = 0; components[state] && i < stems.pairs_at(state).size(); ++i) {
          const std::size_t stem = stems.pairs_at(state)[i];
          product.edge(static_cast<Letter>(stem), pack(state, rejects->rejecting(stems.set_of(stem))), 0);
        }
      }
    };
    const auto expand = [&](std::uint64_t pair) {
      if (pair == kRoot) return start();
      for (const Edge& step : outer.edges[high_half(pair)]) {
        if (components[step.target] != components[high_half(pair)]) continue;
        for (const Edge& reply : rejects->successors(low_half(pair), tuples[step.letter]))
          product.edge(step.letter, pack(step.target, reply.target), step.missing | above(used, reply.missing));
      }
    };
    product.start(kRoot);
    const bool whole = product.run(expand, most);
    if (std::optional<Word> word = accepted_word(product.automaton(), {0})) {
      const Letter stem = word->letters.front();
      word->letters.erase(word->letters.begin());
      --word->loop;
      return stems.after_stem(stem, *word);
    }
    if (whole && stems.is_complete()) return std::nullopt;
  }
}

}  // namespace hs
