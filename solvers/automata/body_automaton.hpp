#pragma once

#include <map>

#include "automata/acceptor.hpp"

namespace hs {

/// The tableau of a lock-step formula over the letters of trace graphs.
///
/// A state is a set of formulas that must hold from here on. It is expanded under one tuple of letters at a time, so
/// no alphabet of all valuations is ever built.
class BodyAutomaton : public Acceptor {
public:
  /// `observers` and `graphs` are by trace, and must outlive the automaton.
  BodyAutomaton(const Formulas& formulas, Formula body, const std::vector<Observer>& observers,
                const std::vector<const TraceGraph*>& graphs);

  std::vector<State> initial() override { return {0}; }
  std::span<const Edge> successors(State state, const Letters& letters) override;

private:
  /// One way to satisfy a formula now: what is left for the next step, and which untils are put off.
  struct Term {
    std::vector<std::uint32_t> next;
    Marks postponed = 0;
  };
  using Terms = std::vector<Term>;

  /// A formula with no temporal operator above its labels.
  struct Gate {
    std::size_t trace = 0;
    std::size_t label = SIZE_MAX;
    Signal left;  ///< Over gate numbers.
    Signal right;
  };

  /// The number of its gate, or kUnset if it is temporal.
  Signal compile(Formula f);
  void note_condition(Formula f);
  std::uint32_t valuation(const Letters& letters);
  const Terms& expand(Formula f, std::uint32_t valuation);
  Terms expand_atom(Formula f, std::uint32_t valuation);
  static Terms either(Terms a, const Terms& b);
  static Terms both(const Terms& a, const Terms& b);

  const Formulas& formulas_;
  const std::vector<Observer>& observers_;
  std::vector<const TraceGraph*> graphs_;
  std::vector<Gate> gates_{1};
  std::unordered_map<std::uint32_t, Signal> compiled_;
  std::map<Formula, std::uint32_t> conditions_;
  std::map<Formula, Marks> marks_;
  Interner<std::vector<std::uint32_t>> states_;
  Interner<std::vector<std::uint8_t>> valuations_;
  std::unordered_map<std::uint64_t, std::uint32_t, SequenceHash> valuation_of_;
  std::unordered_map<std::uint64_t, Terms, SequenceHash> expansions_;
  std::unordered_map<std::uint64_t, std::vector<Edge>, SequenceHash> edges_;
};

}  // namespace hs
