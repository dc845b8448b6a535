#pragma once

#include <set>

#include "programs/word_model.hpp"
#include "terms/word_solver.hpp"

namespace hs::programs {

/// What a sentence adds to one trace's model.
struct Interest {
  bool is_inner = false;  ///< Its inputs are for a witness to choose.
  Variables observed;
  Variables compared{};   ///< All of those, but for the ones that only are members of stutter sets.
  TermList predicates{};  ///< Conditions whose truth is to be part of the control.
  TermList always{};
  TermList again_and_again{};
};

/// A model as terms, in the cone of what is observed.
class Equations {
public:
  /// Throws TooLarge.
  Equations(Terms& terms, WordModel& model, const Interest& interest, WordSolver& solver);

  bool is_inner;
  std::vector<Word> state;
  Variables inputs;
  std::set<Term> toggles;
  TermList predicates;
  /// These two have the state and the predicates as keys. A free start is an input.
  Assignment first;
  Assignment next;
  TermList initial;
  Term allowed;
  TermList fairness;

private:
  Variables add(Terms& terms, WordModel& model, const Word& word, bool is_observed);
  void find_toggles(Terms& terms, const Interest& interest, WordSolver& solver);
  void add_predicates(Terms& terms, const Interest& interest);

  Signals starts_;
};

}  // namespace hs::programs
