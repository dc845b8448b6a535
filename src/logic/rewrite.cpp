#include "logic/rewrite.hpp"

#include <algorithm>
#include <bit>
#include <map>

namespace hs {
namespace {

bool on_one_trace(const Formulas& formulas, Formula f) { return std::popcount(formulas.traces(f)) <= 1; }

class Destuttering {
public:
  explicit Destuttering(Formulas& formulas)
      : formulas_(formulas), image(formulas.circuit, formulas.circuit, [this](Formula f) { return rewrite(f); }) {}

private:
  Formula rewrite(Formula f) {
    Atom atom = formulas_.atom(f);
    if (atom.kind == Atom::Kind::Probe) return f;
    for (Move& move : atom.step) move.gamma = image(move.gamma);
    const bool is_next = atom.kind == Atom::Kind::Next;
    const Formula left = image(atom.left);
    const Formula right = image(atom.right);
    // The operands may have folded and lost a trace, so the operator is judged as it is now.
    f = is_next ? formulas_.next(atom.step, right) : formulas_.until(atom.step, left, right);
    if (f == right || !on_one_trace(formulas_, f)) return f;
    atom.step = formulas_.atom(f).step;
    if (atom.step[0].gamma.empty()) return f;

    Circuit& c = formulas_.circuit;
    const Step one = lockstep(formulas_.traces(f));
    const Formula arrives = formulas_.arrives(atom.step[0]);
    const Formula lands_on_right = c.both(arrives, formulas_.next(one, right));
    if (is_next) return formulas_.until(one, !arrives, lands_on_right);
    const Formula later = formulas_.until(one, c.implies(arrives, formulas_.next(one, left)), lands_on_right);
    return c.either(right, c.both(left, later));
  }

  Formulas& formulas_;

public:
  Translation image;
};

class Offsetting {
public:
  using Offsets = std::vector<std::uint32_t>;

  Offsetting(Formulas& formulas, const std::vector<Signals>& gamma) : formulas_(formulas), gamma_(gamma) {}

  /// `f`, read after each trace has taken its number of steps.
  Formula shifted(Formula f, Offsets offsets) {
    if (f.negated()) return !shifted(!f, std::move(offsets));
    for (std::size_t place = 0; place < offsets.size(); ++place) {
      if (!contains(formulas_.traces(f), place)) offsets[place] = 0;
    }
    const auto [entry, fresh] = known_.try_emplace({f, offsets});
    if (fresh) entry->second = build(f, std::move(offsets));
    return entry->second;
  }

private:
  Formula build(Formula f, Offsets offsets) {
    if (on_one_trace(formulas_, f)) {
      for (std::size_t place = 0; place < offsets.size(); ++place) {
        for (std::uint32_t i = 0; i < offsets[place]; ++i) f = formulas_.next({{trace_var(place), gamma_[place]}}, f);
      }
      return f;
    }
    if (!formulas_.is_atom(f)) {
      const Formula left = shifted(formulas_.circuit.left(f), offsets);
      return formulas_.circuit.both(left, shifted(formulas_.circuit.right(f), offsets));
    }
    const Atom atom = formulas_.atom(f);
    if (atom.kind == Atom::Kind::Until) {
      const Formula left = shifted(atom.left, offsets);
      return formulas_.until(atom.step, left, shifted(atom.right, offsets));
    }
    if (moved_by(atom.step) == formulas_.traces(f)) return formulas_.next(atom.step, shifted(atom.right, offsets));
    for (const Move& move : atom.step) ++offsets[place_of(move.trace)];
    return shifted(atom.right, offsets);
  }

  Formulas& formulas_;
  const std::vector<Signals>& gamma_;
  std::map<std::pair<Formula, Offsets>, Formula> known_;
};

/// The stutter set of each trace, if the operators on several traces agree on it and all their untils are global.
std::optional<std::vector<Signals>> common_stutter_sets(const Formulas& formulas, Formula formula, std::size_t traces) {
  std::vector<Signals> gamma(traces);
  TraceSet seen = 0;
  for (const Formula f : formulas.atoms_under({formula})) {
    if (on_one_trace(formulas, f)) continue;
    const Atom& atom = formulas.atom(f);
    if (atom.kind == Atom::Kind::Until && moved_by(atom.step) != formulas.traces(f)) return std::nullopt;
    for (const Move& move : atom.step) {
      if ((seen & only(move.trace)) != 0 && gamma[place_of(move.trace)] != move.gamma) return std::nullopt;
      gamma[place_of(move.trace)] = move.gamma;
      seen |= only(move.trace);
    }
  }
  return gamma;
}

}  // namespace

Formula destutter_single_traces(Formulas& formulas, Formula formula) { return Destuttering(formulas).image(formula); }

bool Synchronous::stutters() const {
  return std::any_of(gamma.begin(), gamma.end(), [](const Signals& members) { return !members.empty(); });
}

std::optional<Synchronous> synchronise(Formulas& formulas, Formula formula, std::size_t traces) {
  auto gamma = common_stutter_sets(formulas, formula, traces);
  if (!gamma) return std::nullopt;
  const Formula global = Offsetting(formulas, *gamma).shifted(formula, Offsetting::Offsets(traces));
  Destuttering plain(formulas);
  for (Signals& members : *gamma) members = plain.image(members);
  return Synchronous{plain.image(global), std::move(*gamma)};
}

}  // namespace hs
