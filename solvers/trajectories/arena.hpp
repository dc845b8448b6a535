#pragma once

#include "automata/body_automaton.hpp"

namespace hs {

/// The ticks of all trajectories over graphs of traces, with the automaton of a goal.
///
/// A scheduler picks the traces that move and the step of the automaton. It also picks the edges of some graphs; in the
/// *hostile* ones an opponent does, one move ahead, so that the scheduler sees what a move would show. Of those, the
/// *driven* ones also move when the opponent likes.
class Arena {
public:
  /// All by pair of a trace and a trajectory. Throws TooLarge and Interrupted.
  Arena(const Formulas& formulas, Formula goal, const std::vector<Observer>& observers,
        const std::vector<const TraceGraph*>& graphs, TraceSet hostile, const Budget& budget, TraceSet driven = 0);

  /// Without hostile graphs: the word of each graph along a trajectory that meets the goal; nothing if there is none.
  [[nodiscard]] std::optional<std::vector<Word>> words() const;
  /// True iff the scheduler can move every trace for ever and meet the goal, against all fair hostile traces.
  [[nodiscard]] bool scheduler_wins() const;

private:
  /// The automaton's state, and for each graph: the letter shown, a state, and for a hostile one its coming edge.
  using Node = std::vector<std::uint32_t>;
  using Region = std::vector<bool>;

  /// What the scheduler picks in one tick.
  struct Choice {
    std::vector<std::uint32_t> moves;  ///< For each graph: its edge and that edge's letter, or `kStays` twice.
    Marks missing = 0;
    Marks unfair = 0;  ///< The marks of hostile graphs that move along an edge which misses them.
  };

  [[nodiscard]] const std::vector<Edge>& edges(std::size_t pair, State state) const;
  void expand(const Node& node);
  void choose(const Node& from, const Node& to, const Choice& choice, std::size_t pair);
  void reveal(Node& to, TraceSet moved, const std::function<void()>& found);
  /// Whether some choice that `allows` leads only into `target`.
  [[nodiscard]] bool forces(State node, const Region& target, const std::function<bool(const Edge&)>& allows) const;
  [[nodiscard]] Region can_meet(Marks mark, const Region& winning) const;

  std::vector<const TraceGraph*> graphs_;
  TraceSet hostile_;
  TraceSet driven_;
  Budget budget_;
  BodyAutomaton body_;
  std::vector<std::vector<Edge>> first_edges_;  ///< By graph: those of its initial states.
  std::vector<Marks> below_;                    ///< By graph: the marks in use before its own; then all.
  Exploration<Node> nodes_;
  Interner<std::vector<std::uint32_t>> choices_;
  std::vector<Marks> unfair_;  ///< By choice.
  Automaton ticks_;            ///< The letter of an edge is the scheduler's choice.
};

}  // namespace hs
