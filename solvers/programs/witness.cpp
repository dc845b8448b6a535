// Skolem functions by symbolic execution. From each choice of an inner trace, every short path to the next demand gives
// equations, which are solved for the choice. If the paths disagree, the first whose conditions hold is taken, and if
// none does, one that goes round a loop. So a witness can invert a sum, split a word over several steps, or count.

#include "programs/witness.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "programs/paths.hpp"
#include "terms/term_text.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostOptions = 16;
constexpr std::size_t kMostStepsAhead = 2000;
constexpr int kMostDemandsAhead = 3;

struct Option {
  TermList conditions;
  Assignment choices;
};

class Lookahead {
public:
  Lookahead(Runs& runs, const Product& product, const std::vector<EdgeSet>& leaving, PathComposer& composer,
            std::uint32_t node)
      : runs_(runs), terms_(runs.terms), product_(product), leaving_(leaving), composer_(composer), node_(node) {
    for (const std::size_t edge : leaving[node]) chosen_ |= read_by(terms_, product.edges[edge]) & runs.inputs;
  }

  /// Their conditions exclude each other and leave out no case, and each has a value for every input that is read.
  std::vector<Option> strategy() {
    Path start;
    trail_ = {node_};
    for (std::size_t i = 0; chosen_.any() && i < leaving_[node_].size(); ++i)
      follow({start, {}, {}, 0}, product_.edges[leaving_[node_][i]]);
    drop_shared_guards();
    const auto is_other = [&](const Option& looping) {
      return std::none_of(arriving_.begin(), arriving_.end(),
                          [&](const Option& own) { return own.choices == looping.choices; });
    };
    const auto other = std::find_if(looping_.begin(), looping_.end(), is_other);
    if (other != looping_.end()) arriving_.push_back(*other);
    if (arriving_.empty()) arriving_.emplace_back();
    while (arriving_.size() > 1 && arriving_.back().choices == arriving_[arriving_.size() - 2].choices)
      arriving_.pop_back();
    arriving_.back().conditions.clear();

    std::vector<Option> options;
    Term is_open = kYes;
    for (Option& option : arriving_) {
      const Term fits = terms_.all(option.conditions);
      terms_.add_conjuncts(is_open, option.conditions);
      for (const Term input : terms_.listed(chosen_)) option.choices.try_emplace(input, usual_value(input));
      if (is_open != kNo) options.push_back(std::move(option));
      is_open = terms_.both(is_open, terms_.invert(fits));
    }
    return options;
  }

private:
  struct Walk {
    Path path;
    Variables unknown;  ///< The inputs of outer traces that are still to come.
    TermList demanded;
    int demands;
  };

  /// A start copies its namesake in the first trace.
  [[nodiscard]] Term usual_value(Term input) const {
    for (const Program& program : runs_.programs) {
      for (const Word& word : program.data) {
        const auto start = program.chosen_starts.find(word.variable);
        if (start == program.chosen_starts.end() || start->second != input) continue;
        for (const Word& outer : runs_.programs[0].data) {
          if (outer.name == word.name && outer.leaves.size() == word.leaves.size()) return outer.variable;
        }
      }
    }
    return terms_.constant(0, terms_.width(input));
  }

  void follow(Walk walk, const FlowEdge& edge) {
    if (product_.places[edge.target].has_failed || ++steps_ > kMostStepsAhead || arriving_.size() == kMostOptions)
      return;
    const Product::Action action = product_.places[edge.source].action;
    const std::optional<Path> longer = composer_.extended(walk.path, edge);
    if (!longer) return;
    if (action == Product::Action::MoveOuter) walk.unknown |= longer->inputs & ~walk.path.inputs;
    if (action == Product::Action::Demand)
      walk.demanded.insert(walk.demanded.end(),
                           longer->edge.guard.begin() + static_cast<std::ptrdiff_t>(walk.path.edge.guard.size()),
                           longer->edge.guard.end());
    walk.path = *longer;
    walk.path.inputs |= chosen_;
    const bool loops = std::count(trail_.begin(), trail_.end(), edge.target) > 0;
    if (action == Product::Action::Demand || loops) {
      walk.demands += action == Product::Action::Demand ? 1 : 0;
      const std::optional<Option> option = solve(walk);
      if (!option) return;
      if (walk.demands == 0) return option->choices.empty() ? void() : looping_.push_back(*option);
      if (loops || walk.demands == kMostDemandsAhead || leaving_[edge.target].empty() || !is_pending(walk, *option)) {
        append(demanded_, last_demanded_);
        return arriving_.push_back(*option);
      }
    }
    trail_.push_back(edge.target);
    for (const std::size_t next : leaving_[edge.target]) follow(walk, product_.edges[next]);
    trail_.pop_back();
  }

  /// True if a choice that is still open lives on in a word.
  [[nodiscard]] bool is_pending(const Walk& walk, const Option& option) const {
    Variables open = chosen_;
    for (const auto& [input, value] : option.choices) open.reset(terms_.index(input));
    return (read_by(terms_, {0, 0, {}, walk.path.edge.update}) & open).any();
  }

  void guess_for(Solved& solved, const Variables& unknowns, const Variables& hidden) {
    for (const Term input : terms_.listed(unknowns)) {
      for (const Term condition : solved.rest) {
        const std::optional<Term> value = solve_for(terms_, condition, input, Solution::Guess);
        if (!value || (terms_[*value].variables & hidden).any()) continue;
        solved.define(terms_, input, *value);
        break;
      }
    }
  }

  // Demands come before guards. A later choice knows more, so an equation is left to that if it can be.
  std::optional<Option> solve(const Walk& walk) {
    const Variables later = walk.path.inputs & ~chosen_ & ~walk.unknown;
    TermList conditions = walk.demanded;
    append(conditions, walk.path.edge.guard);
    Solved solved = eliminate(terms_, conditions, later);
    std::erase_if(solved.rest, [&](Term condition) { return (terms_[condition].variables & walk.unknown).any(); });
    guess_for(solved, chosen_, later);
    guess_for(solved, later, {});
    for (const Term input : terms_.listed(later & terms_.variables_of(solved.rest)))
      solved.define(terms_, input, terms_.constant(0, terms_.width(input)));
    guess_for(solved, chosen_, {});
    if (std::count(solved.rest.begin(), solved.rest.end(), kNo) > 0) return std::nullopt;
    Assignment rest;
    for (const Term input : terms_.listed(walk.path.inputs)) rest[input] = usual_value(input);
    Substitution close(terms_, rest);
    Option option{close(solved.rest), close(solved.definitions)};
    std::erase_if(option.choices, [&](const auto& entry) { return !chosen_[terms_.index(entry.first)]; });
    last_demanded_ = close(Substitution(terms_, solved.definitions)(walk.demanded));
    return option;
  }

  /// A guard that all paths have, such as the exit from a loop on the way, tells nothing about the choice.
  void drop_shared_guards() {
    const std::vector<Option> all = arriving_;
    const auto is_shared = [&](Term condition) {
      const auto has_it = [&](const TermList& list) { return std::count(list.begin(), list.end(), condition) > 0; };
      return !has_it(demanded_) &&
             std::all_of(all.begin(), all.end(), [&](const Option& own) { return has_it(own.conditions); });
    };
    for (Option& option : arriving_) std::erase_if(option.conditions, is_shared);
  }

  Runs& runs_;
  Terms& terms_;
  const Product& product_;
  const std::vector<EdgeSet>& leaving_;
  PathComposer& composer_;
  std::uint32_t node_;
  Variables chosen_;
  std::vector<std::uint32_t> trail_;
  std::size_t steps_ = 0;
  std::vector<Option> arriving_;
  std::vector<Option> looping_;
  TermList demanded_;
  TermList last_demanded_;
};

std::string told(Terms& terms, const Option& option) {
  std::vector<std::string> choices;
  for (const auto& [input, value] : option.choices)
    choices.push_back(terms.name(input) + " = " + text_of(terms, value));
  return join(choices, ", ") + (option.conditions.empty() ? "" : " if " + text_of(terms, terms.all(option.conditions)));
}

}  // namespace

std::vector<std::string> choose_witness(Runs& runs, Product& product, const Budget& budget) {
  const std::vector<EdgeSet> leaving = edges_leaving(product);
  PathComposer composer(runs);
  std::vector<std::string> lines;
  FlowGraph edges;
  for (std::uint32_t node = 0; node < leaving.size(); ++node) {
    budget.check();
    const bool chooses = product.places[node].action == Product::Action::MoveInner;
    for (const Option& option :
         chooses ? Lookahead(runs, product, leaving, composer, node).strategy() : std::vector<Option>(1)) {
      if (!option.choices.empty()) lines.push_back(told(runs.terms, option));
      Substitution put(runs.terms, option.choices);
      for (const std::size_t place : leaving[node]) {
        FlowEdge edge = product.edges[place];
        edge.guard = put(edge.guard);
        edge.update = put(std::move(edge.update));
        append(edge.guard, option.conditions);
        if (std::count(edge.guard.begin(), edge.guard.end(), kNo) == 0) edges.push_back(std::move(edge));
      }
    }
  }
  product.edges = std::move(edges);
  sort_unique(lines);
  return lines;
}

}  // namespace hs::programs
