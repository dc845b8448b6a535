// The tableau of an LTL formula, built on the fly (Gerth, Peled, Vardi and Wolper, 1995), and only under the letters
// that occur.

#include "automata/body_automaton.hpp"

#include <bit>

#include "base/sorted.hpp"

namespace hs {

BodyAutomaton::BodyAutomaton(const Formulas& formulas, Formula body, const std::vector<Observer>& observers,
                             const std::vector<const TraceGraph*>& graphs)
    : Acceptor(Alphabet(observers.size())), formulas_(formulas), observers_(observers), graphs_(graphs) {
  note_condition(body);
  states_({body.code()});
}

void BodyAutomaton::note_condition(Formula f) {
  if (compile(f) != kUnset) conditions_.try_emplace(f.plain(), static_cast<std::uint32_t>(conditions_.size()));
}

Signal BodyAutomaton::compile(Formula f) {
  if (f.is_constant()) return f;
  if (const auto known = compiled_.find(f.node()); known != compiled_.end())
    return known->second == kUnset ? kUnset : known->second ^ f.negated();
  Gate gate;
  gate.trace = std::countr_zero(formulas_.traces(f));
  const Signals& labels = observers_[gate.trace].labels;
  if (const auto label = std::lower_bound(labels.begin(), labels.end(), f.plain());
      label != labels.end() && *label == f.plain()) {
    gate.label = label - labels.begin();
    alphabet = alphabet.with(gate.trace, graphs_[gate.trace]->letters.size());
  } else {
    const Formula left = formulas_.is_atom(f) ? formulas_.atom(f).left : formulas_.circuit.left(f);
    const Formula right = formulas_.is_atom(f) ? formulas_.atom(f).right : formulas_.circuit.right(f);
    gate.left = compile(left);
    gate.right = compile(right);
    if (formulas_.is_atom(f) || gate.left == kUnset || gate.right == kUnset) {
      note_condition(left);
      note_condition(right);
      return compiled_[f.node()] = kUnset;
    }
  }
  gates_.push_back(gate);
  return (compiled_[f.node()] = Signal::of_node(static_cast<std::uint32_t>(gates_.size() - 1))) ^ f.negated();
}

std::uint32_t BodyAutomaton::valuation(const Letters& letters) {
  constexpr std::size_t kMostRemembered = 4'000'000;
  if (valuation_of_.size() > kMostRemembered) valuation_of_.clear();
  const auto [entry, fresh] = valuation_of_.try_emplace(alphabet.number(letters));
  if (!fresh) return entry->second;
  std::vector<std::uint8_t> values(gates_.size());
  const auto value = [&](Signal s) { return (values[s.node()] != 0) != s.negated(); };
  for (std::size_t i = 1; i < gates_.size(); ++i) {
    const Gate& gate = gates_[i];
    values[i] = (gate.label == SIZE_MAX ? value(gate.left) && value(gate.right)
                                        : graphs_[gate.trace]->letters[letters[gate.trace]][gate.label])
                    ? 1
                    : 0;
  }
  std::vector<std::uint8_t> truths(conditions_.size());
  for (const auto& [condition, place] : conditions_) truths[place] = value(compile(condition)) ? 1 : 0;
  return entry->second = valuations_(truths);
}

BodyAutomaton::Terms BodyAutomaton::either(Terms a, const Terms& b) {
  constexpr std::size_t kMostTerms = 5000;
  const auto subsumes = [](const Term& easy, const Term& hard) {
    return (easy.postponed & ~hard.postponed) == 0 && is_subset(easy.next, hard.next);
  };
  for (const Term& term : b) {
    if (std::any_of(a.begin(), a.end(), [&](const Term& other) { return subsumes(other, term); })) continue;
    std::erase_if(a, [&](const Term& other) { return subsumes(term, other); });
    a.push_back(term);
  }
  if (a.size() > kMostTerms) throw TooLarge("the automaton of the formula grew too large");
  return a;
}

BodyAutomaton::Terms BodyAutomaton::both(const Terms& a, const Terms& b) {
  Terms result;
  for (const Term& one : a) {
    Terms row = b;
    for (Term& other : row) {
      append(other.next, one.next);
      sort_unique(other.next);
      other.postponed |= one.postponed;
    }
    result = either(std::move(result), row);
  }
  return result;
}

BodyAutomaton::Terms BodyAutomaton::expand_atom(Formula f, std::uint32_t valuation) {
  const Atom& atom = formulas_.atom(f);
  if (atom.kind == Atom::Kind::Next) return {{{(atom.right ^ f.negated()).code()}, 0}};
  if (f.negated())
    return both(expand(!atom.right, valuation), either(expand(!atom.left, valuation), {{{f.code()}, 0}}));
  if (!marks_.contains(f)) marks_.emplace(f, above(marks_.empty() ? 0 : Marks{1} << (marks_.size() - 1), 1));
  return either(expand(atom.right, valuation), both(expand(atom.left, valuation), {{{f.code()}, marks_[f]}}));
}

const BodyAutomaton::Terms& BodyAutomaton::expand(Formula f, std::uint32_t valuation) {
  static const Terms always{Term{}};
  static const Terms never;
  if (const auto condition = conditions_.find(f.plain()); condition != conditions_.end()) {
    return (valuations_[valuation][condition->second] != 0) != f.negated() ? always : never;
  }
  const std::uint64_t key = pack(f.code(), valuation);
  if (const auto known = expansions_.find(key); known != expansions_.end()) return known->second;
  Terms terms;
  if (formulas_.is_atom(f)) {
    terms = expand_atom(f, valuation);
  } else {
    const Terms& left = expand(formulas_.circuit.left(f) ^ f.negated(), valuation);
    const Terms& right = expand(formulas_.circuit.right(f) ^ f.negated(), valuation);
    terms = f.negated() ? either(left, right) : both(left, right);
  }
  return expansions_[key] = std::move(terms);
}

std::span<const Edge> BodyAutomaton::successors(State state, const Letters& letters) {
  const std::uint32_t now = valuation(letters);
  const auto [entry, fresh] = edges_.try_emplace(pack(state, now));
  if (fresh) {
    Terms terms{Term{}};
    for (const std::uint32_t code : states_[state]) terms = both(terms, expand(Signal::of_code(code), now));
    for (const Term& term : terms) entry->second.push_back({0, states_(term.next), term.postponed});
  }
  return entry->second;
}

}  // namespace hs
