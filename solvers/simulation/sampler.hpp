#pragma once

#include <map>

#include "simulation/lanes.hpp"

namespace hs {

/// Which of some numbered terms are equal. Each has, as a signal whose node is that number, the first term that it
/// equals or is the negation of. Term 0 is false.
using Classes = Signals;

/// What a term's class says that it equals.
inline Signal leader_of(const Classes& classes, const Signals& terms, std::size_t term) {
  return terms[classes[term].node()] ^ classes[term].negated();
}

/// Terms stay together only if they have the same key, which is asked for a term and whether to negate it.
template <class Key>
void split_classes(Classes& classes, const Key& key) {
  std::map<std::pair<std::uint32_t, std::uint64_t>, Signal> leaders;
  for (std::uint32_t term = 0; term < classes.size(); ++term) {
    const Signal old = classes[term];
    const std::uint64_t own = key(term, old.negated());
    if (own == key(old.node(), false)) continue;
    const Signal itself = Signal::of_node(term) ^ old.negated();
    classes[term] = leaders.try_emplace({old.node(), own}, itself).first->second ^ old.negated();
  }
}

/// Tells signals apart by random values. It only ever proposes: nothing is proved by staying in a class.
class Sampler {
public:
  using Valuation = std::function<bool(Signal leaf)>;

  /// What is sampled, and under which conditions.
  struct Subject {
    Subject(const Circuit& circuit, Signals sampled, Signals required);

    Signals terms;
    Signals conditions;
    Signals cone;
    Signals constrained;  ///< The leaves that the conditions read.
  };

  explicit Sampler(const Circuit& circuit) : circuit_(circuit), lanes_(circuit) {}

  /// Splits the classes by up to 64 assignments that meet the conditions. No classes yet stand for every equality.
  /// `model` is one such, and most others lie near it; it may be empty if there are no conditions.
  void split(Classes& classes, const Subject& subject, const Valuation& model);
  /// The same by the last models, which tend to be the rare cases. There must be classes.
  void split_by_memory(Classes& classes, const Subject& subject);

private:
  void evaluate(Classes& classes, const Subject& subject);

  const Circuit& circuit_;
  LaneValues lanes_;
  std::vector<Lanes> memory_;  ///< By the ordinal of each leaf.
  std::size_t models_ = 0;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc*)
};

}  // namespace hs
