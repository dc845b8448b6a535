// From gates back to words. A circuit notes its sums, products and comparisons as they are built. Shifts, slices and
// concatenations make no gates, and show as runs of the bits of other words.

#include "terms/lifting.hpp"

#include <algorithm>
#include <set>

#include "base/assertion.hpp"
#include "base/budget.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs::terms {
namespace {

using Operation = WordOperation::Kind;

constexpr std::size_t kMostUnnoted = 3000;

bool compares(const WordOperation* operation) { return operation != nullptr && operation->result.size() == 1; }

/// One bit of it is then simpler as its few gates.
bool is_bitwise(const WordOperation& operation) {
  return operation.kind == Operation::And || operation.kind == Operation::Xor || operation.kind == Operation::Choose;
}

/// A signal that equals `bit` where `known` holds, as far as its first gates show one.
Signal cofactor(const Circuit& circuit, Signal bit, Signal known) {
  if (bit.plain() == known.plain()) return Signal::constant(bit == known);
  if (!circuit.is_gate(bit)) return bit;
  if (const std::optional<Multiplexer> mux = circuit.multiplexer(bit); mux && mux->select.plain() == known.plain())
    return mux->select == known ? mux->high : mux->low;
  for (const auto& [one, other] :
       {std::pair(circuit.left(bit), circuit.right(bit)), std::pair(circuit.right(bit), circuit.left(bit))}) {
    if (one.plain() == known.plain()) return (one == known ? other : kFalse) ^ bit.negated();
  }
  return bit;
}

}  // namespace

Lifting::Lifting(Terms& terms, const Circuit& circuit, const std::vector<Word>& words, LeafTerm leaf_term)
    : terms_(terms), circuit_(circuit), leaf_term_(std::move(leaf_term)) {
  for (const Word& given : words) add_source({given.bits, nullptr, given.term});
  for (const WordOperation& operation : circuit.operations()) add_source({operation.result, &operation, {}});
}

void Lifting::add_source(Source source) {
  if (!first_with_.try_emplace(source.bits, sources_.size()).second) return;
  for (std::size_t i = 0; i < source.bits.size(); ++i) {
    if (!source.bits[i].is_constant()) places_[source.bits[i].node()].emplace_back(sources_.size(), i);
  }
  sources_.push_back(std::move(source));
}

Term Lifting::comparison(WordOperation operation, std::size_t end) {
  Signals& a = operation.left;
  Signals& b = operation.right;
  bool is_signed = operation.kind == Operation::SignedLess;
  // Operands are extended before they are compared.
  for (; a.size() > 1 && !(a.size() <= 64 && (first_with_.contains(a) || first_with_.contains(b)));
       a.pop_back(), b.pop_back()) {
    const bool has_zeros = a.back() == kFalse && b.back() == kFalse;
    const bool has_signs = a.back() == a[a.size() - 2] && b.back() == b[b.size() - 2];
    if (!has_zeros && !(has_signs && (is_signed || operation.kind == Operation::Equal))) break;
    is_signed = is_signed && !has_zeros;
  }
  const Term left = word(a, end);
  const Term right = word(b, end);
  if (operation.kind == Operation::Equal) return terms_.equal(left, right);
  is_signed = is_signed && (a.back() != kFalse || b.back() != kFalse);
  return is_signed ? terms_.less(terms_.biased(left), terms_.biased(right)) : terms_.less(left, right);
}

Term Lifting::term_of(std::size_t source) {
  std::optional<Term>& term = sources_[source].term;
  if (term) return *term;
  const WordOperation& operation = *sources_[source].operation;
  if (compares(&operation)) return *(term = comparison(operation, source));
  const Term a = word(operation.left, source);
  const Term b = word(operation.right, source);
  const Term third = bit(operation.third, source);
  switch (operation.kind) {
    case Operation::Add: return *(term = terms_.plus(terms_.plus(a, b), terms_.slice(third, 0, 1, terms_.width(a))));
    case Operation::Multiply: return *(term = terms_.times(a, b));
    case Operation::Divide: return *(term = terms_.quotient(a, b));
    case Operation::Remainder: return *(term = terms_.minus(a, terms_.times(b, terms_.quotient(a, b))));
    case Operation::And: return *(term = terms_.both(a, b));
    case Operation::Xor: return *(term = terms_.exclusive({a, b}));
    default: return *(term = terms_.choose(third, a, b));
  }
}

Lifting::Run Lifting::longest_run(const Signals& bits, std::size_t from, std::size_t end) const {
  Run best{0, 0, 0, false};
  const auto places = places_.find(bits[from].node());
  for (std::size_t i = 0; places != places_.end() && i < places->second.size(); ++i) {
    const auto [source, low] = places->second[i];
    const Signals& own = sources_[source].bits;
    if (source >= end || own.size() > 64) continue;
    Run run{source, low, 0, own[low] != bits[from]};
    while (from + run.count < bits.size() && low + run.count < own.size() &&
           (own[low + run.count] ^ run.is_inverted) == bits[from + run.count])
      ++run.count;
    // Constants that happen to match after it do not make a run longer.
    while (bits[from + run.count - 1].is_constant()) --run.count;
    count_work(run.count);
    if (run.count > best.count) best = run;
  }
  return best;
}

Term Lifting::word(const Signals& bits, std::size_t end) {
  const std::size_t width = bits.size();
  if (width > 64) throw TooLarge("a word has more than 64 bits");
  if (width == 1) return bit(bits[0], end);
  for (const bool is_inverted : {false, true}) {
    const auto whole = first_with_.find(is_inverted ? bits::invert(bits) : bits);
    if (whole != first_with_.end() && whole->second < end)
      return is_inverted ? terms_.invert(term_of(whole->second)) : term_of(whole->second);
  }
  if (const auto known = words_.find(bits); known != words_.end()) return known->second;
  if (words_.size() > kMostUnnoted) throw TooLarge("too many gates are no operations on words");
  const auto is_loose = [&](std::size_t i) { return circuit_.is_gate(bits[i]) && longest_run(bits, i, end).count < 2; };
  std::size_t loose = 0;
  for (std::size_t i = 0; i + 1 < width; ++i) loose += is_loose(i) ? 1 : 0;
  std::optional<Term> found = loose > 1 ? multiplexer(bits, end) : std::nullopt;
  if (!found && loose > 1) found = bitwise(bits, end);
  const Term term = found ? *found : concatenation(bits, end);
  return words_.try_emplace(bits, term).first->second;
}

std::optional<Term> Lifting::multiplexer(const Signals& bits, std::size_t end) {
  std::map<Signal, std::size_t> votes;
  for (const Signal bit : bits) {
    if (const std::optional<Multiplexer> mux = circuit_.multiplexer(bit)) ++votes[mux->select.plain()];
    if (!circuit_.is_gate(bit)) continue;
    ++votes[circuit_.left(bit).plain()];
    ++votes[circuit_.right(bit).plain()];
  }
  const auto [select, count] =
      *std::max_element(votes.begin(), votes.end(), [](const auto& a, const auto& b) { return a.second < b.second; });
  if (count < 2 || 2 * count < bits.size()) return std::nullopt;
  Signals high;
  Signals low;
  for (const Signal bit : bits) {
    high.push_back(cofactor(circuit_, bit, select));
    low.push_back(cofactor(circuit_, bit, !select));
  }
  const Term condition = bit(select, end);
  const Term taken = word(high, end);
  return terms_.choose(condition, taken, word(low, end));
}

std::optional<Term> Lifting::bitwise(const Signals& bits, std::size_t end) {
  const auto is_xor = [&](Signal bit) {
    const std::optional<Multiplexer> mux = circuit_.multiplexer(bit);
    return mux && mux->high == !mux->low;
  };
  const auto is_like_first = [&](Signal bit) { return circuit_.is_gate(bit) && bit.negated() == bits[0].negated(); };
  const bool all_xor = std::all_of(bits.begin(), bits.end(), is_xor);
  if (!all_xor && !std::all_of(bits.begin(), bits.end(), is_like_first)) return std::nullopt;
  Signals left;
  Signals right;
  for (const Signal bit : bits) {
    const Multiplexer mux =
        all_xor ? *circuit_.multiplexer(bit) : Multiplexer{circuit_.left(bit), {}, circuit_.right(bit)};
    const bool is_turned = all_xor && mux.select.negated();
    left.push_back(mux.select ^ is_turned);
    right.push_back(mux.low ^ is_turned);
  }
  const Term a = word(left, end);
  const Term b = word(right, end);
  return all_xor ? terms_.exclusive({a, b}) : bits[0].negated() ? terms_.invert(terms_.both(a, b)) : terms_.both(a, b);
}

Term Lifting::concatenation(const Signals& bits, std::size_t end) {
  const std::size_t width = bits.size();
  std::vector<Summand> pieces;
  for (std::size_t from = 0; from < width;) {
    const Run run = longest_run(bits, from, end);
    const std::size_t count = std::max<std::size_t>(run.count, 1);
    const Term source = count == 1 ? bit(bits[from], end) : term_of(run.source);
    const Term turned = count > 1 && run.is_inverted ? terms_.invert(source) : source;
    // What lies above the last piece falls off, so it need not be cut.
    pieces.emplace_back(terms_.slice(turned, count == 1 ? 0 : run.low, from + count == width ? width : count, width),
                        Number{1} << from);
    from += count;
  }
  return terms_.sum(width, std::move(pieces));
}

Term Lifting::bit(Signal signal, std::size_t end) {
  if (signal.negated()) return terms_.invert(bit(!signal, end));
  if (signal.is_constant()) return kNo;
  if (const auto known = bits_.find(signal.node()); known != bits_.end()) return known->second;
  const auto found = [&](Term term) { return bits_.try_emplace(signal.node(), term).first->second; };
  const auto places = places_.find(signal.node());
  for (std::size_t i = 0; places != places_.end() && i < places->second.size(); ++i) {
    const auto [source, place] = places->second[i];
    const WordOperation* operation = sources_[source].operation;
    const bool suits = operation == nullptr || (circuit_.is_gate(signal) && !is_bitwise(*operation));
    if (source >= end || !suits || sources_[source].bits.size() > 64) continue;
    const Term own = terms_.slice(term_of(source), place, 1, 1);
    return found(sources_[source].bits[place].negated() ? terms_.invert(own) : own);
  }
  if (circuit_.is_leaf(signal)) {
    ensure(leaf_term_ != nullptr, "a leaf is part of no word");
    return found(leaf_term_(signal));
  }
  if (const std::optional<Multiplexer> mux = circuit_.multiplexer(signal); mux && mux->high == !mux->low) {
    const Term select = bit(mux->select, end);
    return found(terms_.plus(select, bit(mux->low, end)));
  }
  const Term left = bit(circuit_.left(signal), end);
  return found(terms_.both(left, bit(circuit_.right(signal), end)));
}

TermList Lifting::conditions(const Signals& conjuncts) {
  Signals given = conjuncts;
  sort_unique(given);
  Signals wholes;
  std::set<Signal> covered;
  for (auto source = sources_.rbegin(); source != sources_.rend() && given.size() > 1; ++source) {
    if (!compares(source->operation)) continue;
    for (const Signal whole : {source->bits[0], !source->bits[0]}) {
      Signals parts = circuit_.conjuncts(whole);
      sort_unique(parts);
      if (!is_subset(parts, given)) continue;
      wholes.push_back(whole);
      covered.insert(parts.begin(), parts.end());
    }
  }
  std::erase_if(given, [&](Signal part) { return covered.contains(part); });
  append(wholes, given);
  TermList list;
  for (const Signal whole : wholes) terms_.add_conjuncts(bit(whole), list);
  return list;
}

TermList Lifting::identity(const Signals& signals) {
  std::set<std::uint32_t> open;
  for (const Signal signal : signals) open.insert(signal.node());
  TermList list;
  for (std::size_t source = 0; source < sources_.size(); ++source) {
    const Signals& own = sources_[source].bits;
    const auto is_open = [&](Signal s) { return s.is_constant() || open.contains(s.node()); };
    if (own.size() > 64 || !std::all_of(own.begin(), own.end(), is_open)) continue;
    list.push_back(term_of(source));
    for (const Signal s : own) open.erase(s.node());
  }
  for (const std::uint32_t node : open) list.push_back(bit(Signal::of_node(node)));
  return list;
}

}  // namespace hs::terms
