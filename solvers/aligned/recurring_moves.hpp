#pragma once

#include "aligned/rendezvous.hpp"
#include "methods/answer.hpp"

namespace hs {

/// Those moves of the steps whose trace is quickly shown to have no last stutter segment, and the proofs.
struct RecurringMoves {
  RecurringMoves(Query& query, const std::vector<Step>& steps, const Signals& given, const Budget& budget);

  /// The answer, with these proofs in its certificate.
  [[nodiscard]] Answer backing(Answer answer) const;

  Recurring moves;
  std::vector<std::shared_ptr<const Certificate>> certificates;
};

}  // namespace hs
