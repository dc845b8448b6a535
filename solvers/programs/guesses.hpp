#pragma once

#include <set>

#include "programs/cut_points.hpp"

namespace hs::programs {

/// The strongest facts of a few shapes that the samples at one cut point meet: polynomial equations, the tests of the
/// programs, and the order of the words that those compare.
class Guesses {
public:
  Guesses(Runs& runs, const CutPoints& cuts, std::uint32_t node);

  /// Keeps it if there are few so far.
  void offer(const Values& sample);
  /// True if it breaks a fact.
  bool learn(const Values& sample);
  /// Adds those that fit as candidates.
  void suggest(const TermList& facts);
  void forget(Term fact);
  /// Equations come first. The reference lasts until the next change.
  const TermList& facts();
  [[nodiscard]] bool is_saturated() const;

private:
  void add_order(const Runs& runs, const CutPoints& cuts, const Variables& words);

  Terms& terms_;
  TermList words_;
  TermList other_terms_;
  TermList candidates_;
  std::set<Term> forgotten_;
  std::vector<Values> samples_;
  std::set<Values> seen_;
  std::optional<TermList> facts_;
};

}  // namespace hs::programs
