#pragma once

#include <deque>

#include "logic/problem.hpp"
#include "sat/cone_solver.hpp"
#include "sat/solver.hpp"
#include "simulation/word_values.hpp"

namespace hs {

/// A variable that is chosen at the start, or at each step.
struct Choice {
  std::string name;
  Signals leaves;
  bool is_data = false;
};

[[nodiscard]] std::vector<Choice> choices_in(const Model& model, const Signals& cone);

/// Random first positions for the first block of traces, which meet what a premise asks of them.
class RandomStarts {
public:
  RandomStarts(const Query& query, Formula premise, const Budget& budget);

  /// One for each trace; none if the premise leaves none.
  std::vector<Trace> next();

  WordValues values;
  std::vector<Signals> cones;
  std::vector<std::vector<Choice>> choices;

private:
  /// By the name of a choice.
  using Drawn = std::map<std::string, std::vector<bool>>;

  /// Values with which one of the comparisons of a model comes true after a few steps.
  Drawn aimed();
  /// Gives up random wishes until the rest fit. False if that does not help.
  template <class Solver>
  bool grant(Solver& solver, std::vector<Signals> wishes, Signal required);

  const Budget& budget_;
  Circuit circuit_;
  SatSolver solver_;
  ConeSolver aimer_;
  std::deque<Unrolling> held_;  ///< Each trace with its first inputs held.
  std::vector<std::pair<std::size_t, Signal>> equalities_;
};

}  // namespace hs
