#include "programs/copying.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostWaysToCopy = 4;

/// Formulas with one trace put for another. Both must be moved alike, or not be mentioned together.
class Renaming {
public:
  Renaming(Formulas& formulas, TraceVar from, TraceVar to)
      : formulas_(formulas),
        from_(from),
        to_(to),
        image_(formulas.circuit, formulas.circuit, std::bind_front(&Renaming::atom, this)) {}
  Renaming(const Renaming&) = delete;
  Renaming& operator=(const Renaming&) = delete;
  ~Renaming() = default;

  Formula operator()(Formula f) { return image_(f); }
  void carry_operations() { image_.carry_operations(); }

  /// Renames the largest parts of the Boolean structure in which the two traces stay at one position.
  Formula where_in_step(Formula f) {
    if (f.negated()) return !where_in_step(!f);
    if (const auto known = in_step_.find(f); known != in_step_.end()) return known->second;
    const Signals atoms = formulas_.atoms_under({f});
    if (std::all_of(atoms.begin(), atoms.end(), [this](Formula own) { return keeps_step(own); }))
      return in_step_[f] = image_(f);
    if (formulas_.is_atom(f)) return f;
    const Formula left = where_in_step(formulas_.circuit.left(f));
    const Formula right = where_in_step(formulas_.circuit.right(f));
    return in_step_[f] = formulas_.circuit.both(left, right);
  }

private:
  Step renamed(Step step) {
    for (Move& move : step) {
      if (move.trace != from_) continue;
      move = {to_, image_(move.gamma)};
      for (Formula& member : move.gamma) member = member.plain();
      sort_unique(move.gamma);
    }
    sort_unique(step);
    return step;
  }

  bool keeps_step(Formula f) {
    const TraceSet pair = only(from_) | only(to_);
    if ((formulas_.traces(f) & pair) != pair) return true;
    Step own = formulas_.atom(f).step;
    std::erase_if(own, [&](const Move& move) { return (only(move.trace) & pair) == 0; });
    return own.empty() || (own.size() == 2 && renamed(own).size() == 1);
  }

  Formula atom(Formula f) {
    const Atom old = formulas_.atom(f);
    if (old.kind == Atom::Kind::Probe) return old.trace == from_ ? formulas_.probe(to_, old.signal) : f;
    const Formula left = image_(old.left);
    const Formula right = image_(old.right);
    Step step = renamed(old.step);
    return old.kind == Atom::Kind::Next ? formulas_.next(std::move(step), right)
                                        : formulas_.until(std::move(step), left, right);
  }

  Formulas& formulas_;
  TraceVar from_;
  TraceVar to_;
  Translation image_;
  std::map<Formula, Formula> in_step_;
};

Formula same_start(Query& query, TraceVar one, TraceVar other) {
  Formulas& formulas = query.formulas;
  const Model& model = *query.models[place_of(one)];
  const Signals cone = query.cone(place_of(other), {query.goal});
  const auto is_read = [&](Signal bit) {
    return model.system.is_latch(bit) && std::binary_search(cone.begin(), cone.end(), bit);
  };
  Formula same = kTrue;
  for (const Symbol& symbol : model.symbols()) {
    if (std::none_of(symbol.storage.begin(), symbol.storage.end(), is_read)) continue;
    Signals first;
    Signals second;
    for (const Signal bit : symbol.storage) {
      first.push_back(formulas.probe(one, bit));
      second.push_back(formulas.probe(other, bit));
    }
    same = formulas.circuit.both(same, bits::equal(formulas.circuit, first, second));
  }
  return same;
}

}  // namespace

Query with_copied_witness(Query query, const std::vector<std::size_t>& originals) {
  Formulas& formulas = query.formulas;
  for (std::size_t i = 0; i < originals.size(); ++i) {
    const TraceVar inner = trace_var(query.outer_size() + i);
    const TraceVar outer = trace_var(originals[i]);
    Renaming merged(formulas, inner, outer);
    query.goal = merged.where_in_step(query.goal);
    merged.carry_operations();
    if ((formulas.traces(query.goal) & only(inner)) == 0) continue;
    Renaming repeated(formulas, outer, inner);
    for (const Formula conjunct : formulas.circuit.conjuncts(query.goal)) {
      if (formulas.traces(conjunct) == only(outer) && formulas.is_temporal(conjunct))
        query.goal = formulas.circuit.both(query.goal, repeated(conjunct));
    }
    repeated.carry_operations();
    query.goal = formulas.circuit.both(query.goal, same_start(query, outer, inner));
  }
  query.block_ends = {query.size()};
  return query;
}

std::vector<std::vector<std::size_t>> possible_originals(const Query& query) {
  std::vector<std::vector<std::size_t>> ways(1);
  for (std::size_t inner = query.outer_size(); inner < query.size(); ++inner) {
    for (const std::vector<std::size_t>& way : std::exchange(ways, {})) {
      for (std::size_t outer = 0; outer < query.outer_size() && ways.size() < kMostWaysToCopy; ++outer) {
        if (query.models[outer] == query.models[inner]) ways.emplace_back(way).push_back(outer);
      }
    }
  }
  return ways;
}

}  // namespace hs::programs
