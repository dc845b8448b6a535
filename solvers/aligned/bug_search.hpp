#pragma once

#include <deque>

#include "methods/answer.hpp"

namespace hs {

/// Looks for traces on the aligned products of a query: by random runs, and then by SAT on an unrolling that grows in
/// line with its depth. It goes on from where it was interrupted.
class BugSearch {
public:
  /// The traces must part within `last` steps.
  BugSearch(Query query, Position last);
  BugSearch(const BugSearch&) = delete;
  BugSearch& operator=(const BugSearch&) = delete;
  ~BugSearch();

  /// Nothing once it gives up. The answer's bound need not be the least. Throws Interrupted.
  std::optional<Answer> run(const Budget& budget);

private:
  class Ground;

  Query query_;
  std::deque<std::unique_ptr<Ground>> grounds_;
};

}  // namespace hs
