#include "check/split_invariant.hpp"

#include <algorithm>
#include <deque>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/sorted.hpp"
#include "check/consequences.hpp"

namespace hs {
namespace {

using Equalities = std::vector<std::pair<Signal, Signal>>;

Translation terms_in(System& system, const SplitInvariant& claim) {
  return {claim.terms.circuit, system.circuit,
          [&](Signal leaf) { return system.latches.at(claim.terms.meaning(leaf).second).current; }};
}

/// A step is a row of signals: whether it exists, whether it is fair, and the next value of each latch.
class CaseCheck {
public:
  CaseCheck(System& system, const SplitInvariant& claim, const Budget& budget)
      : system_(system), circuit_(system.circuit), claim_(claim), budget_(budget) {
    Translation term = terms_in(system, claim);
    step_ = {circuit_.all(system.constraints), system.fairness.at(claim.unmet)};
    for (const Latch& latch : system.latches) step_.push_back(latch.next);
    for (const SplitInvariant::Case& one : claim.cases) {
      by_control_.emplace(one.control, equalities_.size());
      Equalities& equal = equalities_.emplace_back();
      for (const auto& [a, b] : one.equal) equal.emplace_back(term(a), term(b));
    }
    for (const std::size_t index : claim.inputs) {
      for (const Signal value : {kFalse, kTrue}) {
        given_.emplace_back(circuit_, circuit_, [value, input = system.inputs.at(index)](Signal leaf) {
          return leaf == input ? value : leaf;
        });
      }
    }
  }

  std::optional<std::string> flaw() {
    Equalities start;
    for (const Signal condition : system_.start_conditions()) start.emplace_back(condition, kTrue);
    std::optional<std::string> found = flaw_after(start);
    for (std::size_t i = 0; !found && i < equalities_.size(); ++i) {
      Equalities known;
      for (std::size_t bit = 0; bit < claim_.control.size(); ++bit)
        known.emplace_back(system_.latches.at(claim_.control[bit]).current,
                           Signal::constant(claim_.cases[i].control.at(bit)));
      append(known, equalities_[i]);
      found = flaw_after(known);
    }
    return found;
  }

private:
  static constexpr std::size_t kFirstLatch = 2;

  /// The row with equals put for equals, and in `left_over` what that does not say.
  Signals rewritten(const Signals& row, const Equalities& known, Signals& left_over) {
    definitions_.resize(circuit_.size(), kUnset);
    for (const auto& [a, b] : known) {
      if (circuit_.is_leaf(a) && a != b && definitions_[a.node()] == kUnset) definitions_[a.node()] = b ^ a.negated();
    }
    Signals circular;
    Translation put_in(circuit_, circuit_, [&](Signal leaf) {
      const Signal definition = definitions_[leaf.node()];
      if (definition == leaf) circular.push_back(leaf);
      if (definition == kUnset || definition == leaf) return leaf;
      // While it is being put in, a leaf stands for itself.
      definitions_[leaf.node()] = leaf;
      const Signal image = put_in(definition);
      definitions_[leaf.node()] = kUnset;
      return image;
    });
    for (const auto& [a, b] : known) {
      const Signal first = put_in(a);
      const Signal second = put_in(b);
      if (first == second) continue;
      append(left_over, circuit_.conjuncts(circuit_.same(first, second)));
      if (circuit_.is_gate(a)) put_in.bind(a, second);
    }
    for (const Signal leaf : circular) left_over.push_back(circuit_.same(leaf, put_in(leaf)));
    return put_in(row);
  }

  std::optional<std::string> flaw_after(const Equalities& known) {
    budget_.check();
    Signals premises;
    Signals row = rewritten(step_, known, premises);
    // Most of a row is constants and latches, which no input changes.
    std::vector<std::size_t> places;
    Signals varying;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (i > 0 && (row[i].is_constant() || system_.is_latch(row[i]))) continue;
      places.push_back(i);
      varying.push_back(row[i]);
    }
    for (const Signals& variant : variants_of(varying)) {
      for (std::size_t i = 0; i < places.size(); ++i) row[places[i]] = variant[i];
      Signals all = premises;
      // They may read the leaves that the step no longer will.
      if (!premises.empty()) append(all, circuit_.conjuncts(row[0]));
      const Signals step = row[0] == kTrue ? row : rewritten(row, equalities_in(row[0]), all);
      if (!follows(all, {!step[1]})) return "one of its cases allows a fair step";
      if (!lands(all, std::span(step).subspan(kFirstLatch))) return "a step leaves its cases";
    }
    return std::nullopt;
  }

  /// The signals for each value of the inputs that are tried, where the first is not false.
  std::vector<Signals> variants_of(const Signals& signals) {
    std::vector<Signals> variants{signals};
    for (std::size_t input = 0; input < given_.size(); input += 2) {
      budget_.check();
      for (const Signals& variant : std::exchange(variants, {})) {
        for (Translation* value : {&given_[input], &given_[input + 1]}) {
          if ((*value)(variant[0]) != kFalse) variants.push_back((*value)(variant));
        }
      }
      sort_unique(variants);
    }
    return variants;
  }

  /// Equalities that together are the condition.
  Equalities equalities_in(Signal condition) const {
    Equalities found;
    for (const Signal part : circuit_.conjuncts(condition)) {
      const std::optional<Multiplexer> mux = circuit_.multiplexer(part);
      const bool ties = mux && mux->high == !mux->low && system_.is_input(mux->select) && system_.is_input(mux->high);
      found.push_back(ties ? std::pair(mux->select, mux->high) : std::pair(part, kTrue));
    }
    return found;
  }

  bool lands(const Signals& premises, std::span<const Signal> next) {
    std::vector<bool> control;
    for (const std::size_t index : claim_.control) control.push_back(next[index] == kTrue);
    if (std::all_of(claim_.control.begin(), claim_.control.end(),
                    [&](std::size_t i) { return next[i].is_constant(); })) {
      const auto found = by_control_.find(control);
      return follows(premises, found == by_control_.end() ? Signals{kFalse} : demands(found->second, next));
    }
    Signals matches;
    for (std::size_t i = 0; i < equalities_.size(); ++i) {
      Signals match;
      for (std::size_t bit = 0; bit < control.size() && (match.empty() || match.back() != kFalse); ++bit) {
        const Signal agrees = next[claim_.control[bit]] ^ !claim_.cases[i].control[bit];
        if (agrees != kTrue) match.push_back(agrees);
      }
      if (match.back() == kFalse) continue;
      matches.push_back(circuit_.all(match));
      append(match, premises);
      if (!follows(match, demands(i, next))) return false;
    }
    return follows(premises, {circuit_.any(matches)});
  }

  /// What it takes for the next state to have the equalities of a case.
  Signals demands(std::size_t target, std::span<const Signal> next) {
    const auto of_latch = [&](Signal latch) { return next[system_.index(latch)] ^ latch.negated(); };
    std::optional<Translation> of_gate;
    const auto after = [&](Signal s) {
      if (!circuit_.is_gate(s)) return s.is_constant() ? s : of_latch(s);
      return (of_gate ? *of_gate : of_gate.emplace(circuit_, circuit_, of_latch))(s);
    };
    Signals found;
    for (const auto& [a, b] : equalities_[target]) {
      const Signal first = after(a);
      const Signal second = after(b);
      if (first != second) found.push_back(circuit_.same(first, second));
    }
    return found;
  }

  bool follows(Signals premises, Signals claims) {
    std::erase(claims, kTrue);
    if (claims.empty()) return true;
    sort_unique(premises);
    std::erase_if(claims, [&](Signal claim) { return std::binary_search(premises.begin(), premises.end(), claim); });
    Signals question = premises;
    question.push_back(kUnset);
    append(question, claims);
    if (claims.empty() || !asked_.insert(std::move(question)).second) return true;
    Consequences consequences(circuit_, premises, budget_);
    for (Signal& claim : claims) claim = consequences.image(claim);
    return consequences.imply_equal(claims);
  }

  System& system_;
  Circuit& circuit_;
  const SplitInvariant& claim_;
  Budget budget_;
  Signals step_;
  std::vector<Equalities> equalities_;
  std::unordered_map<std::vector<bool>, std::size_t> by_control_;
  std::deque<Translation> given_;  ///< Two for each input, which put in false and true.
  Signals definitions_;
  /// The check ends at the first question that fails, so all of these have been answered yes.
  std::unordered_set<Signals, SignalsHash> asked_;
};

}  // namespace

std::optional<std::string> flaw_in_split_invariant(System system, const SplitInvariant& claim, const Budget& budget) {
  return CaseCheck(system, claim, budget).flaw();
}

Signal in_some_case(System& system, const SplitInvariant& claim) {
  Circuit& circuit = system.circuit;
  Translation term = terms_in(system, claim);
  // A BDD, built from the last control latch up.
  std::map<std::vector<bool>, Signal> level;
  for (const SplitInvariant::Case& one : claim.cases) {
    Signals equal;
    for (const auto& [a, b] : one.equal) equal.push_back(circuit.same(term(a), term(b)));
    level[one.control] = circuit.either(level[one.control], circuit.all(equal));
  }
  for (auto index = claim.control.rbegin(); index != claim.control.rend(); ++index) {
    for (const auto& [control, below] : std::exchange(level, {})) {
      Signal& above = level[{control.begin(), control.end() - 1}];
      above = circuit.either(above, circuit.both(system.latches[*index].current ^ !control.back(), below));
    }
  }
  return level[{}];
}

}  // namespace hs
