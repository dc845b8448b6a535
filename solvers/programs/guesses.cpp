#include "programs/guesses.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "programs/relations.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kEnoughSamples = 90;

/// The words that are compared by size. One that is tested against a constant may count there from a parameter.
Variables ordered_words(const Terms& terms, const TermList& tests, const Variables& frozen) {
  Variables ordered;
  for (const Term test : tests) {
    const Variables& own = terms[test].variables;
    ordered |= terms.is(test, Kind::Less) ? own : own.count() == 1 ? own | frozen : Variables();
  }
  return ordered;
}

}  // namespace

Guesses::Guesses(Runs& runs, const CutPoints& cuts, std::uint32_t node) : terms_(runs.terms) {
  const Variables words = cuts.words_at(node);
  const Variables tested = terms_.variables_of(cuts.tests());
  const Variables ordered = ordered_words(terms_, cuts.tests(), runs.frozen);
  // Each is to be given by those before it: results by counters, and counters by parameters.
  for (const Variables& kind :
       {runs.frozen, ordered & ~runs.frozen, tested & ~ordered & ~runs.frozen, ~tested & ~runs.frozen})
    append(words_, terms_.listed(words & kind));
  const auto is_here = [&](Term term) { return (terms_[term].variables & ~words).none(); };
  std::copy_if(cuts.assigned().begin(), cuts.assigned().end(), std::back_inserter(other_terms_), [&](Term term) {
    return is_here(term) && !terms_.is(term, Kind::Variable) && !terms_.is(term, Kind::Sum) && terms_.width(term) > 1;
  });
  for (const Term test : cuts.tests()) {
    if (is_here(test)) append(candidates_, {test, terms_.invert(test)});
  }
  add_order(runs, cuts, words & ordered);
  sort_unique(candidates_);
}

void Guesses::add_order(const Runs& runs, const CutPoints& cuts, const Variables& words) {
  TermList ordinals;
  for (const Program& program : runs.programs) {
    for (const Word& word : program.data) {
      if (!words[terms_.index(word.variable)]) continue;
      ordinals.push_back(word.ordinal(terms_));
      candidates_.push_back(terms_.invert(terms_.is_zero(word.variable)));
    }
  }
  TermList bounds = ordinals;
  for (const Term test : cuts.tests()) {
    if (!terms_.is(test, Kind::Less)) continue;
    const TermList& sides = terms_[test].operands;
    std::copy_if(sides.begin(), sides.end(), std::back_inserter(bounds),
                 [&](Term side) { return terms_.constant_of(side); });
  }
  sort_unique(bounds);
  for (const Term word : ordinals) {
    for (const Term bound : bounds) {
      if (bound == word || terms_.width(bound) != terms_.width(word)) continue;
      append(candidates_, {terms_.less(word, bound), terms_.less(bound, word), terms_.at_most(word, bound),
                           terms_.at_most(bound, word)});
    }
  }
}

bool Guesses::is_saturated() const { return samples_.size() >= kEnoughSamples; }

void Guesses::offer(const Values& sample) {
  std::erase_if(candidates_, [&](Term fact) { return terms_.value(fact, sample) == 0; });
  facts_.reset();
  if (is_saturated()) return;
  Values own;
  for (const Term word : words_) own.push_back(terms_.value(word, sample));
  if (seen_.insert(own).second) samples_.push_back(sample);
}

bool Guesses::learn(const Values& sample) {
  if (!samples_.empty() && terms_.hold(facts(), sample)) return false;
  const std::size_t before = samples_.size();
  offer(sample);
  if (samples_.size() == before) samples_.push_back(sample);
  return true;
}

void Guesses::suggest(const TermList& facts) {
  const Variables words = terms_.variables_of(words_);
  for (const Term fact : facts) {
    const auto meets_it = [&](const Values& sample) { return terms_.value(fact, sample) != 0; };
    if ((terms_[fact].variables & ~words).none() && std::all_of(samples_.begin(), samples_.end(), meets_it))
      candidates_.push_back(fact);
  }
  facts_.reset();
}

void Guesses::forget(Term fact) {
  forgotten_.insert(fact);
  facts_.reset();
}

const TermList& Guesses::facts() {
  if (facts_) return *facts_;
  facts_ = relations_among(terms_, words_, other_terms_, samples_);
  std::erase_if(*facts_, [&](Term fact) { return forgotten_.contains(fact); });
  // What the equations make trivial, or the same as another, is left out. So is `a <= b` beside `a < b`.
  Substitution reduced(terms_, eliminate(terms_, *facts_).definitions);
  std::set<Term> known{kYes};
  for (const Term fact : *facts_) known.insert(reduced(fact));
  for (const bool is_strict : {true, false}) {
    for (const Term fact : candidates_) {
      if (terms_.is(fact, Kind::Less) != is_strict || forgotten_.contains(fact) || !known.insert(reduced(fact)).second)
        continue;
      facts_->push_back(fact);
      if (!is_strict) continue;
      const TermList& sides = terms_[fact].operands;
      known.insert({reduced(terms_.at_most(sides[0], sides[1])),
                    reduced(terms_.invert(terms_.equal(sides[0], sides[1]))),
                    reduced(terms_.invert(terms_.is_zero(sides[1])))});
    }
  }
  return *facts_;
}

}  // namespace hs::programs
