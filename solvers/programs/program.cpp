// Partial evaluation of a model on its control. Every variable counts as control at first, and becomes data once it is
// seen to take a value that is no constant, or too many. Each step is split on its conditions, so that what remains are
// polynomials.

#include "programs/program.hpp"

#include <algorithm>
#include <set>

#include "programs/loops.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostLocations = 300;
constexpr std::size_t kMostEdges = 3000;
/// A variable that is computed, and not just set to constants, is a counter after so many values.
constexpr std::size_t kMostCounted = 8;
/// Up to this width, a free choice among the members of an enumeration or a range is split by value.
constexpr std::size_t kWidestEnumerated = 4;
constexpr int kSplitsOnData = 3;
constexpr int kConflictsPerGuard = 100;

bool is_computed(const Terms& terms, Term next) {
  std::set<Term> seen;
  for (TermList pending{next}; !pending.empty();) {
    const Term top = pending.back();
    pending.pop_back();
    if (!seen.insert(top).second || terms.is(top, Kind::Variable) || terms.constant_of(top)) continue;
    if (!terms.is(top, Kind::Choice)) return true;
    pending.insert(pending.end(), terms[top].operands.begin() + 1, terms[top].operands.end());
  }
  return false;
}

class PartialEvaluation {
public:
  /// Thrown when a variable turns out to be data.
  struct IsData {
    Term variable;
  };

  PartialEvaluation(Terms& terms, const Equations& equations, const std::set<Term>& data, WordSolver& solver)
      : terms_(terms), equations_(equations), data_(data), solver_(solver) {}

  Program run() {
    program_.locations.resize(1);
    program_.locations[0].allowed = terms_.all(equations_.initial);
    split({{0, 0, equations_.initial, equations_.first}, {}}, 0);
    for (std::uint32_t at = 1; at < program_.locations.size(); ++at) {
      Assignment control = program_.locations[at].control;
      TermList guard;
      for (const Term predicate : equations_.predicates)
        guard.push_back(control.extract(predicate).mapped() == kYes ? predicate : terms_.invert(predicate));
      Substitution here(terms_, control);
      const Term allowed = program_.locations[at].allowed = here(equations_.allowed);
      guard.push_back(allowed);
      Branch whole{{at, 0, here(guard), here(equations_.next)}, {}};
      for (const Term fair : equations_.fairness) whole.fairness.push_back(here(fair));
      split(whole, kSplitsOnData);
    }
    return std::move(program_);
  }

private:
  struct Branch {
    FlowEdge edge;
    TermList fairness;
  };

  void split_on(const Branch& branch, Term condition, int data_splits) {
    condition = terms_.denied(condition).value_or(condition);
    for (const Term truth : {kYes, kNo}) {
      Substitution knowing(terms_, {{condition, truth}});
      Branch part = branch;
      part.edge.guard = knowing(part.edge.guard);
      terms_.add_conjuncts(truth == kYes ? condition : terms_.invert(condition), part.edge.guard);
      part.edge.update = knowing(part.edge.update);
      for (Term& fair : part.fairness) fair = knowing(fair);
      split(part, data_splits);
    }
  }

  /// The outermost.
  [[nodiscard]] std::optional<Term> choice_in(Term term) const {
    const TermList nodes = terms_.below({term});
    const auto choice = std::find_if(nodes.rbegin(), nodes.rend(), [&](Term t) { return terms_.is(t, Kind::Choice); });
    return choice == nodes.rend() ? std::nullopt : std::optional(terms_[*choice].operands[0]);
  }

  /// Where a constraint says by cases what the next values are: a condition that tells those apart.
  [[nodiscard]] std::optional<Term> case_in_guard(const FlowEdge& edge) const {
    Variables proposed;
    for (const auto& [word, next] : edge.update) {
      if (terms_.is(next, Kind::Variable)) proposed |= terms_[next].variables & equations_.inputs;
    }
    for (const Term conjunct : edge.guard) {
      if ((terms_[conjunct].variables & proposed).none() ||
          !terms_.is(terms_.denied(conjunct).value_or(kNo), Kind::And))
        continue;
      const TermList nodes = terms_.below({conjunct});
      const auto is_case = [&](Term t) { return terms_.width(t) == 1 && (terms_[t].variables & proposed).none(); };
      const auto outermost = std::find_if(nodes.rbegin(), nodes.rend(), is_case);
      return outermost != nodes.rend() ? *outermost : terms_[*terms_.denied(conjunct)].operands[0];
    }
    return std::nullopt;
  }

  /// False if the variable has a constant next value.
  bool split_control(const Branch& branch, const Word& word, int data_splits) {
    const Term next = branch.edge.update.at(word.variable);
    const std::size_t width = word.leaves.size();
    if (terms_.constant_of(next)) return false;
    if (const std::optional<Term> condition = width == 1 ? next : choice_in(next)) {
      split_on(branch, *condition, data_splits);
      return true;
    }
    if (width > kWidestEnumerated || (word.symbol != nullptr && word.symbol->value.kind == Value::Kind::Word))
      throw IsData{word.variable};
    for (Number value = 0; value <= all_ones(width); ++value) {
      Branch part = branch;
      const Term known = part.edge.update[word.variable] = terms_.constant(value, width);
      terms_.add_conjuncts(terms_.equal(next, known), part.edge.guard);
      split(part, data_splits);
    }
    return true;
  }

  void split(const Branch& branch, int data_splits) {
    if (!branch.edge.guard.empty() && solver_.satisfy(branch.edge.guard).is_impossible()) return;
    for (const Word& word : equations_.state) {
      if (!data_.contains(word.variable) && split_control(branch, word, data_splits)) return;
    }
    for (const Term predicate : equations_.predicates) {
      const Term next = branch.edge.update.at(predicate);
      if (!terms_.constant_of(next)) return split_on(branch, next, data_splits);
    }
    for (const Term fair : branch.fairness) {
      if (!terms_.constant_of(fair)) return split_on(branch, fair, data_splits);
    }
    if (const std::optional<Term> condition = data_splits > 0 ? case_in_guard(branch.edge) : std::nullopt)
      return split_on(branch, *condition, data_splits - 1);
    for (const auto& [variable, next] : branch.edge.update) {
      if (const std::optional<Term> condition = data_splits > 0 ? choice_in(next) : std::nullopt)
        return split_on(branch, *condition, data_splits - 1);
    }
    add_edge(branch);
  }

  void add_edge(const Branch& branch) {
    FlowEdge edge = branch.edge;
    if (!equations_.is_inner && edge.source != 0) {
      const Solved solved = eliminate(terms_, edge.guard, equations_.inputs);
      edge.guard = solved.rest;
      edge.update = Substitution(terms_, solved.definitions)(std::move(edge.update));
    }
    Assignment control = edge.update;
    std::erase_if(control, [&](const auto& entry) { return data_.contains(entry.first); });
    std::erase_if(edge.update,
                  [&](const auto& entry) { return entry.first == entry.second || control.contains(entry.first); });
    for (std::size_t i = 0; i < branch.fairness.size(); ++i) edge.met |= Marks{branch.fairness[i] == kYes} << i;
    Assignment& flips = program_.flips.emplace_back();
    for (const Term toggle : equations_.toggles) flips.insert(control.extract(toggle));
    const auto [known, is_new] = numbers_.try_emplace(control, program_.locations.size());
    if (is_new) add_location(control);
    edge.target = known->second;
    program_.locations[edge.source].leaving.push_back(program_.edges.size());
    program_.edges.push_back(std::move(edge));
    if (program_.edges.size() > kMostEdges) throw TooLarge("a model has too many branches");
  }

  void add_location(const Assignment& control) {
    program_.locations.push_back({control});
    const bool is_full = program_.locations.size() > kMostLocations;
    for (const auto& [variable, value] : control) {
      std::set<Term>& taken = values_[variable];
      if (!taken.insert(value).second && !is_full) continue;
      if (taken.size() > (is_full ? 2 : kMostCounted) && is_computed(terms_, equations_.next.at(variable)))
        throw IsData{variable};
    }
    if (is_full) throw TooLarge("a model has too much control");
  }

  Terms& terms_;
  const Equations& equations_;
  const std::set<Term>& data_;
  WordSolver& solver_;
  Program program_;
  std::map<Assignment, std::uint32_t> numbers_;
  std::map<Term, std::set<Term>> values_;
};

}  // namespace

bool Program::is_total() const {
  return fairness == 0 &&
         std::all_of(locations.begin() + 1, locations.end(), [](const Location& own) { return own.allowed == kYes; });
}

Program Program::of(Terms& terms, WordModel& model, const Interest& interest, const Budget& budget) {
  WordSolver solver(terms, kConflictsPerGuard, budget);
  const Equations equations(terms, model, interest, solver);
  std::set<Term> data;
  Program program;
  while (program.locations.empty()) {
    try {
      budget.check();
      program = PartialEvaluation(terms, equations, data, solver).run();
    } catch (const PartialEvaluation::IsData& found) {
      data.insert(found.variable);
    }
  }
  program.fairness = equations.fairness.size();
  program.inputs = equations.inputs;
  for (const Word& word : equations.state) {
    if (!data.contains(word.variable)) continue;
    program.data.push_back(word);
    program.frozen[terms.index(word.variable)] = equations.next.at(word.variable) == word.variable;
    const Term start = equations.first.at(word.variable);
    if (!terms.constant_of(start)) program.chosen_starts[word.variable] = start;
  }
  find_loops(terms, program);
  return program;
}

}  // namespace hs::programs
