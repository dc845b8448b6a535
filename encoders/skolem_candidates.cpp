#include "skolem_candidates.hpp"

#include <algorithm>

namespace hs {

SkolemCandidates::SkolemCandidates(const Query& query) : query_(query) {
  const Formulas& formulas = query.formulas;
  Signals roots{query.goal};
  for (const Formula f : formulas.atoms_under({query.goal}))
    roots.insert(roots.end(), {formulas.atom(f).left, formulas.atom(f).right});
  std::vector<std::pair<Atom, Atom>> compared;
  for (const Formula gate : formulas.circuit.cone(roots)) {
    const std::optional<Multiplexer> mux = formulas.circuit.multiplexer(gate);
    if (!mux || mux->high != !mux->low || !formulas.is(mux->select, Atom::Kind::Probe) ||
        !formulas.is(mux->high, Atom::Kind::Probe))
      continue;
    compared.emplace_back(formulas.atom(mux->select), formulas.atom(mux->high));
    compared.emplace_back(formulas.atom(mux->high), formulas.atom(mux->select));
  }
  for (const auto& [inner, outer] : compared) add(inner.trace, inner.signal, outer.trace, outer.signal);
  for (std::size_t inner = query.outer_size(); inner < query.size(); ++inner) {
    for (const Symbol& symbol : query.models[inner]->symbols()) {
      for (std::size_t outer = 0; outer < query.outer_size(); ++outer) {
        const Symbol* namesake = query.models[outer]->find(symbol.name);
        if (namesake == nullptr || namesake->type != symbol.type || namesake->storage.size() != symbol.storage.size())
          continue;
        for (std::size_t i = 0; i < symbol.storage.size(); ++i)
          add(trace_var(inner), symbol.storage[i], trace_var(outer), namesake->storage[i], true);
      }
    }
  }
  for (const auto& [inner, outer] : compared) add(inner.trace, inner.signal, outer.trace, !outer.signal);
}

void SkolemCandidates::add(TraceVar trace, Signal signal, TraceVar outer, Signal copied, bool by_name) {
  if (place_of(trace) < query_.outer_size() || place_of(outer) >= query_.outer_size()) return;
  copied = copied ^ signal.negated();
  std::vector<SkolemCandidate>& known = by_signal_[{trace, signal.plain()}];
  if (std::none_of(known.begin(), known.end(),
                   [&](const SkolemCandidate& m) { return m.trace == outer && m.signal == copied; })) {
    known.push_back({outer, copied, 0, by_name});
  }
}

std::vector<SkolemCandidate> SkolemCandidates::of(TraceVar trace, Signal leaf) const {
  const Model& model = *query_.models[place_of(trace)];
  const auto proposal = model.proposals.find(leaf.node());
  const Signal target = proposal == model.proposals.end() ? leaf : proposal->second;
  const auto found = by_signal_.find({trace, target.plain()});
  std::vector<SkolemCandidate> skolem_candidates =
      found == by_signal_.end() ? std::vector<SkolemCandidate>() : found->second;
  // A choice that is compared with several constants of a trace, as with the entries of a table, copies none of them.
  const auto is_frozen = [this](const SkolemCandidate& skolem) {
    const System& outer = query_.models[place_of(skolem.trace)]->system;
    return outer.is_latch(skolem.signal) && outer.latch(skolem.signal).next == skolem.signal.plain();
  };
  if (model.system.is_input(leaf) && std::count_if(skolem_candidates.begin(), skolem_candidates.end(), is_frozen) > 2)
    std::erase_if(skolem_candidates, is_frozen);
  for (SkolemCandidate& skolem : skolem_candidates) {
    skolem.signal = skolem.signal ^ target.negated();
    skolem.delay = target != leaf && model.system.is_latch(target) ? 1 : 0;
  }
  return skolem_candidates;
}

}  // namespace hs
