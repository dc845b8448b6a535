// The first position without `a` is the present one or, if `a` holds now and ever ends, the successor under the stutter
// set {a}. One step can take several traces there at once, and an alignment can then keep their loops together.

#include "programs/preludes.hpp"

#include <bit>

namespace hs::programs {
namespace {

/// `f` is `a U (!a & rest)`, where only one trace moves and `a` reads only that.
struct Prelude {
  Move move;
  Formula rest;
};

std::optional<Prelude> prelude_of(const Formulas& formulas, Formula f) {
  if (f.negated() || !formulas.is(f, Atom::Kind::Until)) return std::nullopt;
  const Atom& until = formulas.atom(f);
  const TraceSet own = formulas.traces(until.left);
  if (!std::has_single_bit(own) || formulas.is_temporal(until.left) || until.step != lockstep(own) ||
      until.right.negated() || !formulas.circuit.is_gate(until.right))
    return std::nullopt;
  const Formula one = formulas.circuit.left(until.right);
  const Formula other = formulas.circuit.right(until.right);
  if (one != !until.left && other != !until.left) return std::nullopt;
  return Prelude{{until.step[0].trace, {until.left}}, one == !until.left ? other : one};
}

/// `rest`, after those of the remaining preludes that have not yet ended, and the moves of `step`.
Formula after_preludes(Formulas& formulas, Step remaining, Step step, Formula rest) {
  if (remaining.empty()) return formulas.next(std::move(step), rest);
  const Move move = remaining.back();
  remaining.pop_back();
  const Formula ended = after_preludes(formulas, remaining, step, rest);
  step.push_back(move);
  return formulas.circuit.choose(move.gamma[0], after_preludes(formulas, remaining, step, rest), ended);
}

}  // namespace

Formula with_parallel_preludes(Formulas& formulas, Formula formula) {
  Translation image(formulas.circuit, formulas.circuit, [&](Formula atom) {
    Step moves;
    Formula rest = atom;
    for (std::optional<Prelude> next;
         (next = prelude_of(formulas, rest)) && !contains(moved_by(moves), place_of(next->move.trace));) {
      moves.push_back(next->move);
      rest = next->rest;
    }
    if (moves.size() < 2) return atom;
    Formula whole = after_preludes(formulas, moves, {}, rest);
    for (const Move& move : moves)
      whole = formulas.circuit.both(whole, formulas.eventually(lockstep(only(move.trace)), !move.gamma[0]));
    return whole;
  });
  return image(formula);
}

}  // namespace hs::programs
