#pragma once

#include <unordered_map>

#include "model/circuit.hpp"
#include "terms/term.hpp"

namespace hs::terms {

/// A product or a quotient of words.
[[nodiscard]] bool is_unknown_to_gates(const Terms& terms, Term term);

/// Gates for terms, in which each of those is just another unknown word. So what has no solution here has none.
class Blasting {
public:
  explicit Blasting(Terms& terms) : terms_(terms) {}

  /// The reference stays valid.
  const Signals& operator()(Term term);
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }

private:
  Signals build(Term term);
  Signals sum(Term term);
  Signal is_zero(Term term);

  Terms& terms_;
  Circuit circuit_;
  std::unordered_map<Term, Signals> words_;
};

}  // namespace hs::terms
