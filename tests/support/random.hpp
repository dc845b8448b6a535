#pragma once

#include "logic/problem.hpp"
#include "model/trace.hpp"

/// Random problems for RapidCheck properties, and answers to them by brute force.
namespace hs::test {

/// From 0 to `count` - 1.
[[nodiscard]] int pick(int count);

/// A Kripke structure over a and b, perhaps with fairness and dead ends.
struct Graph {
  /// With `few_traces`, every cycle is a sink, so each trace is a lasso of at most `size` states.
  static Graph random(int size, bool few_traces);

  [[nodiscard]] std::string text() const;
  /// Every fair lasso of exactly `length` states, as a run of `model`, which was read from `text()`.
  [[nodiscard]] std::vector<Run> lassos(const Model& model, Position length) const;

  std::vector<int> labels;
  std::vector<std::vector<int>> successors;
  std::vector<int> initial;
  std::vector<int> fair;  ///< Empty for no fairness.
};

enum class Language { Decidable, Whole };

/// A body over the traces x, y, z, w, as far as there are `traces`.
[[nodiscard]] std::string random_body(std::size_t traces, Language language);
/// "AE" gives "forall x. exists y. ".
[[nodiscard]] std::string prefix_text(const std::string& quantifiers);

/// The sentence's truth when every quantifier ranges over `lassos`; with `common_loop`, over tuples with one loop
/// point.
[[nodiscard]] bool truth_over(Problem problem, const std::vector<Run>& lassos, bool common_loop = false);

}  // namespace hs::test
