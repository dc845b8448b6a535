#include "simulation/sampler.hpp"

#include <algorithm>

#include "base/sorted.hpp"

namespace hs {

Sampler::Subject::Subject(const Circuit& circuit, Signals sampled, Signals required)
    : terms(std::move(sampled)), conditions(std::move(required)), constrained(circuit.support(conditions)) {
  Signals roots = terms;
  append(roots, conditions);
  cone = circuit.cone(roots);
}

void Sampler::split(Classes& classes, const Subject& subject, const Valuation& model) {
  constexpr Lanes kOdd = 0xAAAA'AAAA'AAAA'AAAA;
  constexpr Lanes kEveryFourth = 0x8888'8888'8888'8888;
  constexpr Lanes kNear = 0xFFFF;
  // Words of nearly all ones or all zeros send a carry all the way.
  constexpr Lanes kMostlyOnes = 0xFFFF'0000'0000'0000;
  constexpr Lanes kMostlyZeros = 0x0000'FFFF'0000'0000;
  const Lanes place = Lanes{1} << (models_++ % 64);
  for (const Signal leaf : subject.cone) {
    if (circuit_.is_gate(leaf)) continue;
    const Lanes flips = rare_lanes(random_, 4);
    const Lanes any = (random_() & ~kMostlyOnes & ~kMostlyZeros) | (~flips & kMostlyOnes) | (flips & kMostlyZeros);
    lanes_.set(leaf, any);
    if (!model) continue;
    const Lanes value = in_all_lanes(model(leaf));
    const Lanes near =
        std::binary_search(subject.constrained.begin(), subject.constrained.end(), leaf) ? ~kEveryFourth : kNear;
    lanes_.set(leaf, (any & ~near) | ((value ^ (flips & kOdd)) & near));
    memory_.resize(std::max<std::size_t>(memory_.size(), circuit_.ordinal(leaf) + 1));
    Lanes& remembered = memory_[circuit_.ordinal(leaf)];
    remembered = (remembered & ~place) | (value & place);
  }
  evaluate(classes, subject);
}

void Sampler::split_by_memory(Classes& classes, const Subject& subject) {
  for (const Signal leaf : subject.cone) {
    if (!circuit_.is_gate(leaf))
      lanes_.set(leaf, circuit_.ordinal(leaf) < memory_.size() ? memory_[circuit_.ordinal(leaf)] : 0);
  }
  evaluate(classes, subject);
}

void Sampler::evaluate(Classes& classes, const Subject& subject) {
  for (const Signal s : subject.cone) {
    if (circuit_.is_gate(s)) lanes_.evaluate(s);
  }
  Lanes valid = kAllLanes;
  for (const Signal condition : subject.conditions) valid &= lanes_(condition);
  for (std::size_t term = classes.size(); term < subject.terms.size(); ++term)
    classes.push_back(Signal::constant((lanes_(subject.terms[term]) & 1U) != 0));
  split_classes(classes, [&](std::size_t term, bool negate) { return lanes_(subject.terms[term] ^ negate) & valid; });
}

}  // namespace hs
