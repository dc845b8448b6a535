#pragma once

#include <deque>

#include "programs/program.hpp"

namespace hs::programs {

/// Where the segments of one stutter set end, on one program.
struct Segments {
  Signals gamma;
  TermList changes;              ///< By edge: the condition on which it starts a segment.
  EdgeSet silent;                ///< Those that a last segment may take again and again.
  std::vector<bool> can_change;  ///< By location: another segment may still come.
  std::vector<bool> can_stay;    ///< By location: perhaps none does.
};

/// A query as programs, with what the sentence asks of them. Throws TooLarge where that cannot be had.
class Runs {
public:
  Runs(Terms& terms, Query question, const Budget& budget);

  [[nodiscard]] std::size_t size() const { return programs.size(); }
  [[nodiscard]] bool is_inner(std::size_t place) const { return place >= query.outer_size(); }
  /// Its place in `segments[move.trace]`, where 0 is the empty set. Nothing if a member is temporal.
  std::optional<std::size_t> stutter_set(const Move& move);
  /// Notes that no last segment stays in this loop.
  void leave_out(std::size_t place, std::size_t gamma, const EdgeSet& loop);
  /// Where a run's data wait while it goes on, for one of the threads of a product.
  const Assignment& copies(std::size_t thread, std::size_t place);
  /// As the user would write it: `pc[x] = 3`.
  std::vector<std::string> describe(std::size_t place, std::uint32_t location);

  Terms& terms;
  Query query;
  /// The outer traces are to meet this. Without alternation it is the goal, but for what the programs have taken over.
  Formula premise = kTrue;
  /// With alternation: the inner traces are to meet this.
  Formula demand = kFalse;
  std::optional<WordQuery> words;
  std::vector<Program> programs;
  std::vector<std::deque<Segments>> segments;
  Variables inputs;
  Variables frozen;

private:
  std::vector<Interest> take_over_single_traces();
  [[nodiscard]] bool is_temporal(const Move& move) const;
  Segments segments_of(std::size_t place, const Signals& gamma);

  Variables compared_;
  std::map<std::pair<std::size_t, std::size_t>, Assignment> copies_;
};

}  // namespace hs::programs
