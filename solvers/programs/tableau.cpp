// The tableau rules of LTL (Gerth, Peled, Vardi and Wolper, 1995), with conditions as terms. They hold for stutter sets
// and contexts too, if each operator unfolds by its own step.

#include "programs/tableau.hpp"

#include <algorithm>
#include <bit>

#include "base/budget.hpp"
#include "base/sorted.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostExpansions = 64;

class Tableau {
public:
  using Expansions = std::vector<Expansion>;

  Tableau(Terms& terms, const Formulas& formulas, const std::function<Term(Formula)>& condition)
      : terms_(terms), formulas_(formulas), condition_(condition) {}

  const Expansions& of(Formula f) {
    const auto known = known_.find(f);
    return known != known_.end() ? known->second : known_.emplace(f, unfold(f)).first->second;
  }

  Expansions both(const Expansions& a, const Expansions& b) {
    Expansions result;
    for (const Expansion& one : a) {
      for (Expansion other : b) {
        append(other.later, one.later);
        sort_unique(other.later);
        append(other.postponed, one.postponed);
        const auto clashes = [](Formula f, Formula g) { return f == !g; };
        if (restrict(other, one.conditions) &&
            std::adjacent_find(other.later.begin(), other.later.end(), clashes) == other.later.end())
          result.push_back(std::move(other));
      }
    }
    if (result.size() > kMostExpansions) throw TooLarge("the formula has too many cases");
    return result;
  }

private:
  /// False if it then cannot hold.
  bool restrict(Expansion& expansion, const TermList& conditions) {
    TermList& own = expansion.conditions;
    for (const Term condition : conditions) terms_.add_conjuncts(condition, own);
    const auto fails = [&](Term t) {
      return t == kNo || std::find(own.begin(), own.end(), terms_.invert(t)) != own.end();
    };
    return std::none_of(own.begin(), own.end(), fails);
  }

  /// Where one side leaves nothing for later, the other is not tried.
  Expansions either(const Expansions& a, const Expansions& b) {
    Expansions all = a;
    append(all, b);
    Term settled = kNo;
    for (const Expansion& one : all)
      settled = terms_.either(settled, one.later.empty() ? terms_.all(one.conditions) : kNo);
    Expansions result = when(settled);
    for (Expansion& one : all) {
      if (!one.later.empty()&& restrict(one, {terms_.invert(settled)})) result.push_back(std::move(one));
    }
    return result;
  }

  Expansions when(Term condition) {
    Expansion only;
    if (!restrict(only, {condition})) return {};
    return {only};
  }

  Expansions unfold(Formula f) {
    if (!formulas_.is_temporal(f)) return when(condition_(f));
    const bool is_atom = formulas_.is_atom(f);
    Expansions later(1);
    later[0].later = {f};
    if (formulas_.is(f, Atom::Kind::Next)) return later;
    const Expansions& left = of((is_atom ? formulas_.atom(f).left : formulas_.circuit.left(f)) ^ f.negated());
    const Expansions& right = of((is_atom ? formulas_.atom(f).right : formulas_.circuit.right(f)) ^ f.negated());
    if (!is_atom) return f.negated() ? either(left, right) : both(left, right);
    if (f.negated()) return both(right, either(left, later));
    later[0].postponed = {f};
    return either(right, both(left, later));
  }

  Terms& terms_;
  const Formulas& formulas_;
  const std::function<Term(Formula)>& condition_;
  std::map<Formula, Expansions> known_;
};

bool can_join(const Group& group, const Step& step, TraceSet mentioned) {
  const TraceSet shared = group.mentioned & mentioned;
  const auto on_shared = [&](Step moves) {
    std::erase_if(moves, [&](const Move& move) { return (only(move.trace) & shared) == 0; });
    return moves;
  };
  return shared != 0 && on_shared(group.step) == on_shared(step);
}

}  // namespace

std::vector<Expansion> expand(Terms& terms, const Formulas& formulas, const Signals& obligations,
                              const std::function<Term(Formula)>& condition) {
  Tableau tableau(terms, formulas, condition);
  std::vector<Expansion> result(1);
  for (const Formula obligation : obligations) result = tableau.both(result, tableau.of(obligation));
  return result;
}

std::vector<Group> grouped(const Formulas& formulas, Signals later) {
  std::stable_partition(later.begin(), later.end(),
                        [&](Formula f) { return !std::has_single_bit(formulas.traces(f)); });
  std::vector<Group> groups;
  for (const Formula f : later) {
    const Atom& atom = formulas.atom(f);
    const auto fitting = std::find_if(groups.begin(), groups.end(), [&](const Group& group) {
      return can_join(group, atom.step, formulas.traces(f));
    });
    Group& group = fitting == groups.end() ? groups.emplace_back() : *fitting;
    append(group.step, atom.step);
    sort_unique(group.step);
    group.mentioned |= formulas.traces(f);
    group.members.push_back(f);
    group.after.push_back(atom.kind == Atom::Kind::Next ? atom.right ^ f.negated() : f);
    sort_unique(group.after);
  }
  return groups;
}

}  // namespace hs::programs
