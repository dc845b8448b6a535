#pragma once

#include <map>
#include <tuple>

#include "model/circuit.hpp"

namespace hs {

/// A quantified trace, by its place in the prefix.
enum class TraceVar : std::uint8_t {};
constexpr TraceVar trace_var(std::size_t place) { return static_cast<TraceVar>(place); }
constexpr std::size_t place_of(TraceVar trace) { return static_cast<std::size_t>(trace); }

/// A set of traces, one bit each.
using TraceSet = std::uint64_t;
constexpr TraceSet only(TraceVar trace) { return TraceSet{1} << place_of(trace); }
constexpr TraceSet first_traces(std::size_t count) { return count >= 64 ? ~TraceSet{0} : (TraceSet{1} << count) - 1; }
constexpr bool contains(TraceSet set, std::size_t place) { return (set >> place & 1U) != 0; }

/// A quantifier-free formula: a signal of the circuit in `Formulas`.
using Formula = Signal;

/// One trace's part in a step: it goes to its successor under a stutter set, given as formulas on that trace.
struct Move {
  bool operator==(const Move&) const = default;
  bool operator<(const Move& other) const { return std::tie(trace, gamma) < std::tie(other.trace, other.gamma); }

  TraceVar trace;
  Signals gamma;
};

/// What a temporal operator does to the positions: its context and its stutter set in one.
using Step = std::vector<Move>;

/// A formula that is no Boolean combination.
struct Atom {
  enum class Kind : std::uint8_t { Probe, Next, Until };

  Kind kind = Kind::Probe;
  TraceVar trace{};  ///< A probe reads `signal` of the model on this trace.
  Signal signal;
  Step step;
  Formula left;   ///< Of an until.
  Formula right;  ///< Of an until, and the operand of a next.
};

/// Hash-consed formulas of Stuttering and Context HyperLTL.
///
/// The Boolean structure is a circuit whose leaves are atoms. Contexts have no node: which traces an operator moves
/// is known from where it stands, so it is part of its step. A step keeps only the traces that the operands mention.
class Formulas {
public:
  Formula probe(TraceVar trace, Signal model_signal);
  Formula next(Step step, Formula operand);
  Formula until(Step step, Formula left, Formula right);
  Formula eventually(const Step& step, Formula operand) { return until(step, kTrue, operand); }
  Formula always(const Step& step, Formula operand) { return !eventually(step, !operand); }
  /// True where the stutter set of `move` has another value at the next position.
  Formula changes(const Move& move);
  /// True where the next position is the successor under `move`: the stutter set changes there, or never again.
  Formula arrives(const Move& move);

  [[nodiscard]] bool is_atom(Formula f) const { return circuit.is_leaf(f); }
  /// The reference lasts until the next atom is added.
  [[nodiscard]] const Atom& atom(Formula f) const { return atoms_[circuit.ordinal(f)]; }
  [[nodiscard]] bool is(Formula f, Atom::Kind kind) const { return is_atom(f) && atom(f).kind == kind; }
  [[nodiscard]] TraceSet traces(Formula f) const { return facts(f).traces; }
  [[nodiscard]] bool is_temporal(Formula f) const { return facts(f).temporal; }
  /// True iff `f` is an operator that moves every trace it mentions by one position.
  [[nodiscard]] bool is_lockstep(Formula f) const;
  /// `p`, if `f` is `G p` in lock step.
  [[nodiscard]] std::optional<Formula> under_always(Formula f) const;
  /// Every atom under the roots, in stutter sets too, operands first.
  [[nodiscard]] Signals atoms_under(Signals roots) const;
  /// The model signals that the formulas read on a trace.
  [[nodiscard]] Signals probed(Signals roots, TraceVar trace) const;
  [[nodiscard]] Signals probed(Formula f, TraceVar trace) const { return probed(Signals{f}, trace); }

  Circuit circuit;

private:
  struct Facts {
    TraceSet traces = 0;
    bool temporal = false;
  };

  [[nodiscard]] const Facts& facts(Formula f) const;
  Formula intern(Atom atom);

  std::vector<Atom> atoms_;
  std::map<std::tuple<Atom::Kind, TraceVar, Signal, Formula, Formula, Step>, Formula> known_;
  mutable std::vector<Facts> facts_{Facts{}};
};

/// The step that moves each of `traces` by one position.
[[nodiscard]] Step lockstep(TraceSet traces);
[[nodiscard]] TraceSet moved_by(const Step& step);

}  // namespace hs
