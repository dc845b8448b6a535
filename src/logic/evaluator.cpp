#include "logic/evaluator.hpp"

#include <algorithm>
#include <set>

#include "base/work.hpp"

namespace hs {
namespace {

Truth negation(Truth truth) { return static_cast<Truth>(2 - static_cast<int>(truth)); }

}  // namespace

Evaluator::Evaluator(const Formulas& formulas, std::vector<const Run*> runs)
    : formulas_(formulas), runs_(std::move(runs)) {}

Evaluator::Evaluator(const Formulas& formulas, const std::vector<Run>& runs, std::size_t traces)
    : formulas_(formulas), runs_(traces) {
  for (std::size_t place = 0; place < runs.size(); ++place) runs_[place] = &runs[place];
}

Truth Evaluator::truth(Formula f, const Positions& at) {
  if (gates_.size() <= f.node()) gates_.resize(f.node() + 1);
  return combine(f, at, ++calls_);
}

bool Evaluator::grant(const Signals& invariants) {
  bool granted = false;
  for (const Formula always : invariants) {
    if (truth(always) != Truth::Open) continue;
    known_[{always.plain(), start()}] = Truth::False;
    granted = true;
  }
  return granted;
}

Truth Evaluator::combine(Formula f, const Positions& at, std::uint64_t call) {
  if (f.negated()) return negation(combine(!f, at, call));
  count_work(20);
  if (f == kFalse) return Truth::False;
  if (formulas_.is_atom(f)) return of_atom(f, at);
  if (gates_[f.node()].first == call) return gates_[f.node()].second;
  Truth result = combine(formulas_.circuit.left(f), at, call);
  if (result != Truth::False) result = std::min(result, combine(formulas_.circuit.right(f), at, call));
  gates_[f.node()] = {call, result};
  return result;
}

Truth Evaluator::of_atom(Formula f, const Positions& all) {
  const Atom& atom = formulas_.atom(f);
  if (atom.kind == Atom::Kind::Probe) {
    return runs_[place_of(atom.trace)]->at(all[place_of(atom.trace)])(atom.signal) ? Truth::True : Truth::False;
  }
  Positions at = all;
  for (std::size_t place = 0; place < at.size(); ++place) {
    if (!contains(formulas_.traces(f), place)) at[place] = 0;
  }
  if (const auto known = known_.find({f, at}); known != known_.end()) return known->second;
  if (atom.kind == Atom::Kind::Until) return of_until(f, std::move(at));
  const std::optional<Positions> next = successor(atom.step, at);
  const Truth result = next ? truth(atom.right, *next) : Truth::Open;
  return known_[{f, at}] = result;
}

// Walks the orbit until the until is settled. An orbit that comes round without its goal never reaches it.
Truth Evaluator::of_until(Formula f, Positions at) {
  struct Visit {
    Positions at;
    Truth left;
    Truth right;
  };
  const Atom& atom = formulas_.atom(f);
  std::vector<Visit> orbit;
  std::set<Positions> visited;
  Truth rest = Truth::False;
  bool came_round = false;
  while (true) {
    if (const auto known = known_.find({f, at}); known != known_.end()) {
      rest = known->second;
      break;
    }
    came_round = !visited.insert(at).second;
    if (came_round) break;
    const Truth right = truth(atom.right, at);
    orbit.push_back({at, right == Truth::True ? Truth::False : truth(atom.left, at), right});
    if (orbit.back().left == Truth::False) break;
    std::optional<Positions> next = successor(atom.step, at);
    if (!next) {
      rest = Truth::Open;
      break;
    }
    at = std::move(*next);
  }
  // Where the orbit came round, only its first position has seen all of it; the others share a plain "never".
  const bool never = std::all_of(orbit.begin(), orbit.end(), [](const Visit& v) { return v.right == Truth::False; });
  for (auto visit = orbit.rbegin(); visit != orbit.rend(); ++visit) {
    rest = std::max(visit->right, std::min(visit->left, rest));
    if (!came_round || never || visit + 1 == orbit.rend()) known_[{f, visit->at}] = rest;
  }
  return rest;
}

Truth Evaluator::changes(const Move& move, Position from, Position to) {
  Truth result = Truth::False;
  for (const Formula member : move.gamma) {
    const Truth before = truth(member, Positions(runs_.size(), from));
    const Truth after = truth(member, Positions(runs_.size(), to));
    if (before == Truth::Open || after == Truth::Open) {
      result = Truth::Open;
    } else if (before != after) {
      return Truth::True;
    }
  }
  return result;
}

std::optional<Position> Evaluator::successor(const Move& move, Position from) {
  const Run& run = *runs_[place_of(move.trace)];
  const auto after = [&](Position at) { return at + 1 < run.length() ? at + 1 : run.loop(); };
  if (move.gamma.empty()) return after(from);
  if (const auto known = successors_.find({move, from}); known != successors_.end()) return known->second;
  const auto search = [&]() -> std::optional<Position> {
    Position at = from;
    for (Position steps = 0; steps < run.length(); ++steps) {
      const std::optional<Position> next = after(at);
      const Truth change = next ? changes(move, at, *next) : Truth::Open;
      if (change == Truth::Open) return std::nullopt;
      if (change == Truth::True) return next;
      at = *next;
    }
    return after(from);
  };
  const std::optional<Position> result = search();
  return successors_[{move, from}] = result;
}

std::optional<Positions> Evaluator::successor(const Step& step, Positions from) {
  for (const Move& move : step) {
    if (runs_[place_of(move.trace)] == nullptr) continue;
    const std::optional<Position> next = successor(move, from[place_of(move.trace)]);
    if (!next) return std::nullopt;
    from[place_of(move.trace)] = *next;
  }
  return from;
}

}  // namespace hs
