#pragma once

#include <optional>
#include <set>
#include <unordered_map>

#include "sat/cone_solver.hpp"
#include "simulation/sampler.hpp"

namespace hs {

/// Finds the equalities that hold among signals under conditions: random values tell most apart, and SAT does the rest.
/// Signals that are too hard for it are taken to differ, which loses a fact and nothing else.
class Equalities {
public:
  Equalities(Circuit& circuit, const Budget& budget) : circuit_(circuit), budget_(budget), sampler_(circuit) {}

  bool can_hold(const Signals& conditions);
  /// After that was true.
  bool value(Signal s) { return solver_->value(s); }

  /// Keeps of the classes what these values of the terms bear out, wherever the conditions hold. No classes yet stand
  /// for every equality. True iff they change.
  bool refine(Classes& classes, const Signals& values, const Signals& conditions);

private:
  void refine_by_solving(Classes& classes, const Sampler::Subject& subject);
  /// The first split. False if the conditions cannot hold.
  bool sample(Classes& classes, const Sampler::Subject& subject);
  /// Splits until `values` bear out the term's class. False if that is too hard to tell.
  bool settle(Classes& classes, const Sampler::Subject& subject, const Signals& values, std::size_t term,
              std::size_t conflicts);
  std::vector<Signals>& reasons_for(Signal a, Signal b);
  /// Here the conditions are sorted.
  bool is_known_equal(Signal a, Signal b, const Signals& conditions);
  std::optional<bool> can_differ(Signal a, Signal b, const Signals& conditions, std::size_t conflicts);
  /// Signals that equal these under the conditions, and in which gates that are equal have become one.
  Signals swept(const Signals& roots, const Signals& conditions);

  Circuit& circuit_;
  Budget budget_;
  std::optional<ConeSolver> solver_;
  Sampler sampler_;
  std::unordered_map<Signals, Classes, SignalsHash> solved_;
  /// By pair of signals: sets of conditions under which they are equal.
  std::unordered_map<std::uint64_t, std::vector<Signals>> reasons_;
  std::set<Signal> used_;  ///< The conditions that recent answers rest on.
};

}  // namespace hs
