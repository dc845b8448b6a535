#pragma once

#include <map>
#include <optional>

#include "logic/formula.hpp"
#include "model/trace.hpp"

namespace hs {

/// Kleene's truth values. Only the end of a prefix gives rise to Open.
enum class Truth : std::uint8_t { False, Open, True };

using Positions = std::vector<Position>;

/// The semantics of the logic on given traces, written from the definitions of Bozzelli, Peron and Sánchez.
/// It checks the encoders, so it shares no code with them.
class Evaluator {
public:
  /// One run for each trace; null for traces that the formulas asked about do not mention.
  Evaluator(const Formulas& formulas, std::vector<const Run*> runs);
  /// For the first traces, out of `traces`.
  Evaluator(const Formulas& formulas, const std::vector<Run>& runs, std::size_t traces);

  Truth truth(Formula f, const Positions& at);
  Truth truth(Formula f) { return truth(f, start()); }
  [[nodiscard]] Positions start() const { return Positions(runs_.size()); }  // NOLINT(*-braced-init-list)

  /// Takes it that prefixes go on so as to keep these formulas `G p`, unless they have already broken one.
  /// False if that changes nothing. Call before anything else is asked.
  bool grant(const Signals& invariants);

  /// The first position of the next segment or, in a last infinite segment, the next position.
  /// Nothing where a prefix ends before that is known.
  std::optional<Position> successor(const Move& move, Position from);
  /// Moves the traces that have a run.
  std::optional<Positions> successor(const Step& step, Positions from);

private:
  Truth combine(Formula f, const Positions& at, std::uint64_t call);
  Truth of_atom(Formula f, const Positions& all);
  Truth of_until(Formula f, Positions at);
  Truth changes(const Move& move, Position from, Position to);

  const Formulas& formulas_;
  std::vector<const Run*> runs_;
  std::uint64_t calls_ = 0;
  std::vector<std::pair<std::uint64_t, Truth>> gates_;  ///< By node: the last call that asked, and the answer.
  std::map<std::pair<Formula, Positions>, Truth> known_;
  std::map<std::pair<Move, Position>, std::optional<Position>> successors_;
};

}  // namespace hs
