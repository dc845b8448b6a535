#include "logic/formula.hpp"

#include <algorithm>

#include "base/sorted.hpp"

namespace hs {
namespace {

void normalise(Step& step, TraceSet mentioned) {
  std::erase_if(step, [&](const Move& move) { return (only(move.trace) & mentioned) == 0; });
  for (Move& move : step) {
    std::erase_if(move.gamma, [](Formula member) { return member.is_constant(); });
    for (Formula& member : move.gamma) member = member.plain();
    sort_unique(move.gamma);
  }
  std::sort(step.begin(), step.end());
}

}  // namespace

Step lockstep(TraceSet traces) {
  Step step;
  for (std::size_t place = 0; place < 64; ++place) {
    if (contains(traces, place)) step.push_back({trace_var(place), {}});
  }
  return step;
}

TraceSet moved_by(const Step& step) {
  TraceSet moved = 0;
  for (const Move& move : step) moved |= only(move.trace);
  return moved;
}

Formula Formulas::intern(Atom atom) {
  const auto [entry, fresh] =
      known_.try_emplace({atom.kind, atom.trace, atom.signal, atom.left, atom.right, atom.step});
  if (fresh) {
    entry->second = circuit.leaf();
    atoms_.push_back(std::move(atom));
  }
  return entry->second;
}

Formula Formulas::probe(TraceVar trace, Signal model_signal) {
  if (model_signal.is_constant()) return model_signal;
  return intern({Atom::Kind::Probe, trace, model_signal.plain(), {}, kFalse, kFalse}) ^ model_signal.negated();
}

Formula Formulas::next(Step step, Formula operand) {
  normalise(step, traces(operand));
  if (step.empty()) return operand;
  return intern({Atom::Kind::Next, {}, kFalse, std::move(step), kFalse, operand.plain()}) ^ operand.negated();
}

Formula Formulas::until(Step step, Formula left, Formula right) {
  normalise(step, traces(left) | traces(right));
  if (step.empty() || right.is_constant() || left == kFalse || left == right) return right;
  return intern({Atom::Kind::Until, {}, kFalse, std::move(step), left, right});
}

Formula Formulas::changes(const Move& move) {
  const Step one = lockstep(only(move.trace));
  Signals changed;
  for (const Formula member : move.gamma) changed.push_back(circuit.differ(member, next(one, member)));
  return circuit.any(changed);
}

Formula Formulas::arrives(const Move& move) {
  const Formula change = changes(move);
  return circuit.either(change, always(lockstep(only(move.trace)), !change));
}

const Formulas::Facts& Formulas::facts(Formula f) const {
  while (facts_.size() <= f.node()) {
    const Formula g = Signal::of_node(static_cast<std::uint32_t>(facts_.size()));
    if (is(g, Atom::Kind::Probe)) {
      facts_.push_back({only(atom(g).trace), false});
      continue;
    }
    const Facts a = facts_[(is_atom(g) ? atom(g).left : circuit.left(g)).node()];
    const Facts b = facts_[(is_atom(g) ? atom(g).right : circuit.right(g)).node()];
    facts_.push_back({a.traces | b.traces, a.temporal || b.temporal || is_atom(g)});
  }
  return facts_[f.node()];
}

bool Formulas::is_lockstep(Formula f) const {
  return is_atom(f) && atom(f).kind != Atom::Kind::Probe && atom(f).step == lockstep(traces(f));
}

std::optional<Formula> Formulas::under_always(Formula f) const {
  if (!f.negated() || !is(f, Atom::Kind::Until) || atom(f).left != kTrue || !is_lockstep(f)) return std::nullopt;
  return !atom(f).right;
}

Signals Formulas::atoms_under(Signals roots) const {
  Signals found;
  std::vector<bool> seen(circuit.size());
  seen[0] = true;
  for (Signals pending = std::move(roots); !pending.empty();) {
    const Formula top = pending.back().plain();
    pending.pop_back();
    if (seen[top.node()]) continue;
    seen[top.node()] = true;
    if (!is_atom(top)) {
      pending.insert(pending.end(), {circuit.left(top), circuit.right(top)});
      continue;
    }
    found.push_back(top);
    pending.insert(pending.end(), {atom(top).left, atom(top).right});
    for (const Move& move : atom(top).step) append(pending, move.gamma);
  }
  std::sort(found.begin(), found.end());
  return found;
}

Signals Formulas::probed(Signals roots, TraceVar trace) const {
  Signals signals;
  for (const Formula g : atoms_under(std::move(roots))) {
    if (atom(g).kind == Atom::Kind::Probe && atom(g).trace == trace) signals.push_back(atom(g).signal);
  }
  return signals;
}

}  // namespace hs
