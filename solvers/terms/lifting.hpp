#pragma once

#include <map>
#include <unordered_map>

#include "model/circuit.hpp"
#include "terms/term.hpp"

namespace hs::terms {

/// Reads the signals of a circuit as terms. Gates that belong to no operation on words become terms of one bit.
class Lifting {
public:
  struct Word {
    Signals bits;
    Term term;
  };
  using LeafTerm = std::function<Term(Signal leaf)>;

  /// `leaf_term` is asked for the leaves that are in none of the words.
  Lifting(Terms& terms, const Circuit& circuit, const std::vector<Word>& words, LeafTerm leaf_term = {});

  Term word(const Signals& bits) { return word(bits, sources_.size()); }
  Term bit(Signal signal) { return bit(signal, sources_.size()); }
  /// The same conjunction. Comparisons that were split into their conjuncts are put together again.
  TermList conditions(const Signals& conjuncts);
  /// Terms that change exactly when one of the signals does.
  TermList identity(const Signals& signals);

private:
  /// A given word, or the result of an operation.
  struct Source {
    Signals bits;
    const WordOperation* operation;
    std::optional<Term> term;
  };
  /// Some bits of a source, perhaps inverted.
  struct Run {
    std::size_t source;
    std::size_t low;
    std::size_t count;
    bool is_inverted;
  };

  /// These use only the sources before `end`, so that no operation is read in terms of itself.
  Term word(const Signals& bits, std::size_t end);
  Term bit(Signal signal, std::size_t end);
  [[nodiscard]] Run longest_run(const Signals& bits, std::size_t from, std::size_t end) const;
  Term concatenation(const Signals& bits, std::size_t end);
  /// These two find operations that were made bit by bit, and so not noted.
  std::optional<Term> multiplexer(const Signals& bits, std::size_t end);
  std::optional<Term> bitwise(const Signals& bits, std::size_t end);
  Term term_of(std::size_t source);
  Term comparison(WordOperation operation, std::size_t end);
  void add_source(Source source);

  Terms& terms_;
  const Circuit& circuit_;
  LeafTerm leaf_term_;
  std::vector<Source> sources_;
  std::map<Signals, std::size_t> first_with_;
  /// By node: the sources that have it, with its place there.
  std::unordered_map<std::uint32_t, std::vector<std::pair<std::size_t, std::size_t>>> places_;
  std::unordered_map<std::uint32_t, Term> bits_;
  std::map<Signals, Term> words_;
};

}  // namespace hs::terms
