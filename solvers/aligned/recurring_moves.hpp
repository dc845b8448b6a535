#pragma once

#include "aligned/rendezvous.hpp"
#include "methods/answer.hpp"
#include "provers/emptiness.hpp"

namespace hs {

/// By PDR and BDDs, which know more than equalities but mind the width of words. A proof always has its
/// certificate.
[[nodiscard]] Emptiness search_bits(const ScheduledTraces& product, const Budget& budget);

/// Races that against a proof by cases. Nothing once a fair lasso is found. Throws Interrupted and TooLarge.
[[nodiscard]] std::optional<Answer> prove_empty(const std::shared_ptr<const ScheduledTraces>& product,
                                                const Budget& budget);

/// Those moves of the steps for which it is quickly shown, and the proofs.
struct RecurringMoves {
  RecurringMoves(Query& query, const std::vector<Step>& steps, const Signals& given, const Budget& budget);

  /// The answer, with these proofs in its certificate.
  [[nodiscard]] Answer backing(Answer answer, std::string alignment) const;

  Recurring moves;
  std::vector<std::shared_ptr<const Certificate>> certificates;
};

}  // namespace hs
