#include "provers/case_split/substitution.hpp"

#include <utility>

namespace hs {

Substitution::Entry& Substitution::entry(Signal s) {
  if (s.node() >= entries_.size()) entries_.resize(circuit_.size());
  Entry& found = entries_[s.node()];
  if (found.round != round_) found = {round_, kUnset, kUnset};
  return found;
}

void Substitution::equate(Signal node, Signal value) {
  if (!node.is_constant() && entry(node).meaning == kUnset) entry(node).meaning = value ^ node.negated();
}

Signal Substitution::operator()(Signal s) {
  if (s.is_constant()) return s;
  if (entry(s).image == kUnset) {
    // Taking the meaning out ends a circle of definitions where it began.
    const Signal meaning = std::exchange(entry(s).meaning, kUnset);
    const Signal image = meaning == kUnset ? from_operands(s.plain()) : (*this)(meaning);
    const Signal inside = std::exchange(entry(s).image, image);
    if (inside != kUnset) circles_.push_back(circuit_.same(inside, image));
  }
  return entry(s).image ^ s.negated();
}

Signal Substitution::from_operands(Signal s) {
  if (!circuit_.is_gate(s)) return s;
  const Signal left = (*this)(circuit_.left(s));
  return (left == kFalse ? kFalse : circuit_.both(left, (*this)(circuit_.right(s)))) ^ s.negated();
}

}  // namespace hs
