// The judge of the provers. It has its own SAT solver and its own clauses, so that a slip in theirs cannot recur here.

#include "check/induction.hpp"

#include <cadical.hpp>

#include "base/sorted.hpp"

namespace hs {
namespace {

/// What follows from premises on one position of a system.
///
/// Leaves that a premise equates become one variable. Two copies of a design then share their gates, where a SAT
/// solver would have to find out that they are equal.
class Consequences : CaDiCaL::Terminator {
public:
  Consequences(const Circuit& circuit, const Signals& premises, const Budget& budget)
      : budget_(budget), equal_to_(circuit.size(), kUnset), image_(circuit, merged_, [this](Signal leaf) {
          return root(leaf) == leaf ? merged_.leaf() : image_(root(leaf));
        }) {
    for (const char* option : {"lucky", "profile", "inprocessing"}) solver_.set(option, 0);
    solver_.set("quiet", 1);
    solver_.connect_terminator(this);
    for (const Signal premise : premises) {
      const std::optional<Multiplexer> mux = circuit.multiplexer(premise);
      if (circuit.is_leaf(premise)) {
        unite(premise, kTrue);
      } else if (mux && mux->high == !mux->low && circuit.is_leaf(mux->select) && circuit.is_leaf(mux->high)) {
        unite(mux->select, mux->high);
      }
    }
    for (const Signal premise : premises) clause({literal(image_(premise))});
  }

  /// A signal of the system, as one of `circuit()`.
  Signal image(Signal signal) { return image_(signal); }
  Circuit& circuit() { return merged_; }

  /// True iff the premises imply all these signals of `circuit()`.
  bool imply(const Signals& claims) {
    constexpr int kSatisfiable = 10;
    constexpr int kUnsatisfiable = 20;
    for (const Signal claim : claims) {
      if (claim == kTrue) continue;
      budget_.check();
      const int proved = literal(claim);
      solver_.assume(-proved);
      const int status = solver_.solve();
      if (status == kSatisfiable) return false;
      if (status != kUnsatisfiable) throw Interrupted();
    }
    return true;
  }

private:
  bool terminate() override { return budget_.spent(); }

  [[nodiscard]] Signal root(Signal s) const {
    while (equal_to_[s.node()] != kUnset) s = equal_to_[s.node()] ^ s.negated();
    return s;
  }

  void unite(Signal a, Signal b) {
    const Signal later = std::max(root(a), root(b));
    const Signal earlier = std::min(root(a), root(b));
    if (later.node() != earlier.node()) equal_to_[later.node()] = earlier ^ later.negated();
  }

  void clause(std::initializer_list<int> literals) {
    for (const int literal : literals) solver_.add(literal);
    solver_.add(0);
  }

  /// Numbers the signal's node, and queues it to be defined if it is new.
  int mention(Signal s) {
    int& variable = variables_[s.node()];
    if (variable == 0) {
      variable = ++variable_count_;
      undefined_.push_back(s.plain());
    }
    return s.negated() ? -variable : variable;
  }

  int literal(Signal signal) {
    variables_.resize(merged_.size());
    const int result = mention(signal);
    while (!undefined_.empty()) {
      const Signal node = undefined_.back();
      undefined_.pop_back();
      const int out = mention(node);
      if (const std::optional<Multiplexer> mux = merged_.multiplexer(node)) {
        const int select = mention(mux->select);
        for (const auto& [when, value] :
             {std::pair(select, mention(mux->high)), std::pair(-select, mention(mux->low))}) {
          clause({-when, -value, out});
          clause({-when, value, -out});
        }
      } else if (merged_.is_gate(node)) {
        const int a = mention(merged_.left(node));
        const int b = mention(merged_.right(node));
        clause({-out, a});
        clause({-out, b});
        clause({out, -a, -b});
      } else if (node == kFalse) {
        clause({-out});
      }
    }
    return result;
  }

  Budget budget_;
  Signals equal_to_;
  Circuit merged_;
  Translation image_;
  CaDiCaL::Solver solver_;
  std::vector<int> variables_;
  int variable_count_ = 0;
  Signals undefined_;
};

}  // namespace

std::optional<std::string> flaw_in_induction(const System& system, Signal first, Signal later, Signal bad,
                                             const Budget& budget) {
  const Circuit& circuit = system.circuit;
  for (const Signal leaf : circuit.support(Signals{first, later})) {
    if (!system.is_latch(leaf)) return "its invariant reads an input";
  }

  Consequences start(circuit, system.start_conditions(), budget);
  Signals at_start;
  for (const Signal part : circuit.conjuncts(first)) at_start.push_back(start.image(part));
  if (!start.imply(at_start)) return "its invariant leaves out an initial state";

  for (const Signal before : first == later ? Signals{later} : Signals{first, later}) {
    Signals premises = circuit.conjuncts(before);
    append(premises, system.constraints);
    Consequences step(circuit, premises, budget);
    if (!step.imply({!step.image(bad)})) return "its invariant allows a bad step";
    Translation after(circuit, step.circuit(), [&](Signal latch) { return step.image(system.latch(latch).next); });
    if (!step.imply(after(circuit.conjuncts(later)))) return "a step leaves its invariant";
  }
  return std::nullopt;
}

}  // namespace hs
