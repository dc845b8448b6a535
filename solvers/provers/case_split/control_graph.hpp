#pragma once

#include <deque>
#include <optional>

#include "base/budget.hpp"
#include "base/interner.hpp"
#include "model/system.hpp"

namespace hs {

/// A system as a graph, built on demand: a state gives a value to each control latch, and an edge says what becomes of
/// the others, the data.
class ControlGraph {
public:
  using State = std::uint32_t;
  /// All initial states, whatever their control.
  static constexpr State kStart = 0;

  /// What is left of a step once the control, with its inputs, is put in.
  struct Action {
    Signals conditions;
    Signals fairness;
    Signals next;  ///< Of each data latch.
  };
  struct Edge {
    std::uint32_t action;
    std::optional<State> target;
    Signals next_control;  ///< Without a target: the data decide it.
  };

  /// `control` has latches and inputs. The system's circuit grows.
  ControlGraph(System& system, const Signals& control);

  /// The reference stays valid. Throws Interrupted.
  const std::vector<Edge>& edges(State state, const Budget& budget);
  /// The state with these constants for the control latches.
  State state_of(const Signals& values) { return states_(values); }
  [[nodiscard]] const Signals& values_of(State state) const { return states_[state]; }
  [[nodiscard]] std::size_t size() const { return states_.size(); }
  [[nodiscard]] const std::deque<Action>& actions() const { return actions_; }

  Signals latches;
  Signals inputs;
  Signals data;

private:
  /// Whether the step exists, its fairness, the next data and the next control.
  using Row = Signals;

  Row row_at(State state);
  Edge edge_of(const Row& row);

  System& system_;
  Row step_;
  std::deque<Translation> cofactors_;
  Interner<Signals, SignalsHash> states_;
  Interner<Signals, SignalsHash> action_numbers_;
  std::deque<Action> actions_;
  std::deque<std::optional<std::vector<Edge>>> edges_;
};

}  // namespace hs
