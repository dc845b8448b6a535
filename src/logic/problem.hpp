#pragma once

#include <memory>
#include <set>
#include <string>

#include "logic/formula.hpp"
#include "logic/syntax.hpp"
#include "model/model.hpp"
#include "model/trace.hpp"

namespace hs {

/// The body as the user wrote it, down to its comparisons, with what each part means.
struct Outline {
  Op op = Op::True;
  Span span;
  Formula formula;
  TraceSet mentioned = 0;
  TraceSet context = 0;            ///< The traces that move here.
  Step step;                       ///< Of a temporal operator.
  std::vector<std::string> gamma;  ///< Its stutter set, as sorted text.
  std::vector<Outline> operands;
  std::vector<std::pair<std::size_t, std::string>> streams{};  ///< Those that it compares, with their traces.
};

struct Quantifier {
  bool universal = true;
  std::string name;
  std::shared_ptr<const Model> model;
  /// The quantifier ranges over the traces that satisfy this.
  Formula assumption = kTrue;
  /// The symbols that the formula reads on this trace.
  std::set<std::string> mentioned;
  /// Its model is none of the user's: it stands for a proposition, or for past operators.
  bool is_made_up = false;
};

/// How a property by name read one of the names that it was given.
struct NameReading {
  std::string option;
  std::string name;
  std::string compared;  ///< "at start", "always", "both" or "stream".
  std::string why;
};

inline constexpr const char* kConstantTime = "constant-time";

/// A standard property, and the lists of items that play each part in it, as the command line takes them.
struct PropertyRequest {
  std::string name;
  std::vector<std::string> low_inputs;
  std::vector<std::string> high_inputs;
  std::vector<std::string> low_outputs;
  bool lockstep = false;
  bool complete = false;                     ///< Streams agree only if they are equally long too.
  std::vector<std::string> input_streams{};  ///< Prefixes of ports.
  std::vector<std::string> output_streams{};
};

struct Problem;
struct Trajectories;

/// Something that must be so for `holds` to say much, such as that an output can change.
struct Cover {
  std::string claim;
  std::string warning;                      ///< If the claim is false.
  std::shared_ptr<const Problem> question;  ///< Existential.
  bool wants_witness = true;                ///< Otherwise the claim is that there is none.
  /// If the claim is false, so are those after it, which then need no warnings of their own.
  bool is_basic = false;
  bool is_requested = false;  ///< By the user, so it gets more time.
  /// Two runs that differ in a secret are found at once if there are any, so patience there costs next to nothing.
  bool is_of_secret = false;
};

/// A sentence and its models.
struct Problem {
  /// The body with the assumptions folded in, so that the quantifiers may range over all traces.
  [[nodiscard]] Formula conditioned_body();
  /// How many quantifiers the first block has.
  [[nodiscard]] std::size_t first_block() const;
  [[nodiscard]] bool alternates() const { return first_block() < prefix.size(); }
  /// True iff traces that settle the body need not settle the sentence. See `trajectories`.
  [[nodiscard]] bool is_approximate() const { return trajectories != nullptr; }

  std::vector<Quantifier> prefix;
  Formulas formulas;
  Formula body;
  Outline outline;
  std::string text;
  std::string rewritten;  ///< For A-HLTL: the sentence with stutter sets that says the same, if there is one.
  /// Set if there is none. Then the body only approximates the text: every counterexample or witness of the text is
  /// one of the body, but not the other way round.
  std::shared_ptr<const Trajectories> trajectories;
  /// If this holds, so does the problem. It leaves out the memories that two runs share.
  std::shared_ptr<const Problem> abstraction;
  std::vector<NameReading> readings;
  std::vector<std::string> secrets;  ///< The symbols that a property by name lets differ.
  std::vector<Cover> covers;
  std::optional<PropertyRequest> property;
  std::shared_ptr<const Source> formula;  ///< Null for a specification of the model.
  bool formula_is_file = false;
  std::shared_ptr<const Source> generated;  ///< What the outline points into, if that is not the formula itself.
  Sources assumptions;
  PastDepth past_depth;
};

/// A sentence of A-HLTL as it is.
struct Trajectories {
  /// The body in lock step, with a quantifier for each pair of a trace and a trajectory, in the order of the traces.
  Problem paired;
  std::vector<std::size_t> owners;  ///< By pair: its trace.
  std::optional<bool> universal;    ///< Of the quantifiers over trajectories, unless they differ.
  /// If they alternate once, and start with the kind of the first trace: the pairs of their first block.
  std::optional<TraceSet> leading{};
};

/// The problem whose prefix stops before `place`: a quantifier with no traces is true or false whatever follows.
[[nodiscard]] Problem cut_before(Problem problem, std::size_t place);

/// Throws InputError if the problem has `trajectories`, which `what` cannot take.
void expect_no_trajectories(const Problem& problem, const std::string& what);

/// A problem as the engines see it: are there traces for the first block that make `goal` come true?
/// A sentence that starts with `forall` is negated, so the first block is existential and the rest alternate.
struct Query {
  explicit Query(Problem problem);

  [[nodiscard]] std::size_t size() const { return models.size(); }
  [[nodiscard]] std::size_t outer_size() const { return block_ends[0]; }
  [[nodiscard]] TraceSet outer() const { return block(0); }
  [[nodiscard]] TraceSet block(std::size_t index) const {
    return first_traces(block_ends[index]) & ~first_traces(index == 0 ? 0 : block_ends[index - 1]);
  }
  [[nodiscard]] std::size_t blocks() const { return block_ends.size(); }
  /// The conjuncts of the goal that mention only the first block, and the rest.
  [[nodiscard]] std::pair<Formula, Formula> split_goal();
  /// The conjuncts `G p` of the goal in which `p` has no temporal operator and reads only the first block.
  [[nodiscard]] Signals invariants() const;
  /// Those, and also with any stutter sets; and the conjuncts `G F p` on one trace.
  [[nodiscard]] Signals premises() const;
  /// The cone of influence, in one trace's model, of what these formulas read there.
  [[nodiscard]] Signals cone(std::size_t place, const Signals& roots) const {
    return models[place]->system.influence(formulas.probed(roots, trace_var(place)));
  }
  /// The first traces, simulated on their models.
  [[nodiscard]] std::vector<Run> runs_of(const std::vector<Trace>& traces) const;

  std::vector<std::shared_ptr<const Model>> models;
  std::vector<std::string> names;  ///< Of the traces.
  std::vector<std::size_t> block_ends;
  Formulas formulas;
  Formula goal;
};

}  // namespace hs
