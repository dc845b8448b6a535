#pragma once

#include "programs/runs.hpp"

namespace hs::programs {

/// Which runs go round their loops next, of those that are free to. Any choice is sound, as each of them only has a
/// finite way to go until the sentence waits for it. But few choices keep the runs so close that a simple invariant
/// fits.
struct Alignment {
  struct Turn {
    TermList guard;
    std::vector<std::size_t> rounds;  ///< By run; 0 for those that wait.
  };
  /// A loop of one run.
  using Loop = std::pair<std::size_t, std::size_t>;

  /// Their guards leave out no case, and in each some run moves.
  [[nodiscard]] std::vector<Turn> turns(Runs& runs, TraceSet free, const std::vector<std::uint32_t>& locations) const;

  std::string description;
  /// A run that is about to leave its loop does not make the others take a round.
  bool exits_first = true;
  bool earlier_loops_first = false;
  /// By run: those in which this word is least go first.
  TermList keys{};
  /// How many rounds the first loop takes for each turn beside the second, if not one.
  std::map<std::pair<Loop, Loop>, std::size_t> paces{};
};

/// Locations and values from which the runs start, as they meet the premise.
struct Start {
  std::vector<std::uint32_t> locations;
  Values values;
};

[[nodiscard]] Alignment round_for_round();
/// The others that these runs suggest, the likeliest first.
[[nodiscard]] std::vector<Alignment> further_alignments(Runs& runs, const std::vector<Start>& starts);

}  // namespace hs::programs
