#include "programs/runs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/sorted.hpp"
#include "programs/preludes.hpp"

namespace hs::programs {
namespace {

constexpr std::size_t kMostStutterSets = 32;
constexpr std::size_t kMostPredicates = 3;

/// Unlike `Circuit::conjuncts`, it leaves comparisons whole.
void add_temporal_conjuncts(const Formulas& formulas, Formula f, Signals& to) {
  if (f.negated() || !formulas.circuit.is_gate(f) || !formulas.is_temporal(f)) return to.push_back(f);
  add_temporal_conjuncts(formulas, formulas.circuit.left(f), to);
  add_temporal_conjuncts(formulas, formulas.circuit.right(f), to);
}

/// By location: whether it leads to one of the marked ones along these edges.
std::vector<bool> leading_to(std::vector<bool> marked, const FlowGraph& graph, const EdgeSet& edges) {
  for (bool grows = true; std::exchange(grows, false);) {
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
      if (marked[graph[*edge].target] && !marked[graph[*edge].source]) marked[graph[*edge].source] = grows = true;
    }
  }
  return marked;
}

std::vector<bool> staying(const Program& program, const Segments& segments) {
  std::vector<bool> on_loops(program.locations.size());
  for (const EdgeSet& loop : cycles_in(program.edges, segments.silent)) on_loops[program.edges[loop[0]].source] = true;
  EdgeSet ways = all_edges(program.edges);
  std::erase_if(ways, [&](std::size_t edge) { return segments.changes[edge] == kYes; });
  return leading_to(on_loops, program.edges, ways);
}

}  // namespace

Runs::Runs(Terms& all_terms, Query question, const Budget& budget) : terms(all_terms), query(std::move(question)) {
  const std::vector<Interest> interests = take_over_single_traces();
  for (std::size_t place = 0; place < query.size(); ++place) {
    const Program& program = programs.emplace_back(Program::of(terms, words->model(place), interests[place], budget));
    if (is_inner(place) && program.fairness > 0) throw TooLarge("an inner trace has to be fair");
    inputs |= program.inputs;
    frozen |= program.frozen;
    segments.emplace_back(1);
  }
}

// `G p` and `G F p` on one outer trace are a constraint and a condition of fairness.
std::vector<Interest> Runs::take_over_single_traces() {
  Formulas& formulas = query.formulas;
  query.goal = with_parallel_preludes(formulas, query.goal);
  Signals conjuncts;
  add_temporal_conjuncts(formulas, query.goal, conjuncts);
  // A trace that is related to none moves only for a thread of its own.
  TraceSet related = 0;
  for (const Formula f : formulas.atoms_under({query.goal}))
    related |= std::has_single_bit(formulas.traces(f)) ? 0 : formulas.traces(f);
  Signals contested;
  std::vector<std::pair<Formula, bool>> taken;
  for (const Formula conjunct : conjuncts) {
    const Formula always = formulas.under_always(conjunct).value_or(conjunct);
    const Formula often = !formulas.under_always(!always).value_or(!always);
    if ((formulas.traces(conjunct) & ~query.outer()) != 0) {
      contested.push_back(conjunct);
    } else if (always != conjunct && std::has_single_bit(formulas.traces(conjunct)) &&
               (formulas.traces(conjunct) & related) != 0 && !formulas.is_temporal(often)) {
      taken.emplace_back(often, often != always);
    } else {
      premise = formulas.circuit.both(premise, conjunct);
    }
  }
  demand = !formulas.circuit.all(contested);
  words.emplace(terms, query);
  std::vector<Interest> interests(query.size());
  for (const auto& [condition, is_fairness] : taken) {
    Interest& own = interests[std::countr_zero(formulas.traces(condition))];
    (is_fairness ? own.again_and_again : own.always).push_back(words->lifting().bit(condition));
  }
  // Only the terms themselves tell what they read, as a bit may be lifted through a whole word.
  Signals roots{premise, demand};
  Variables members;
  for (const Formula f : formulas.atoms_under(roots)) {
    const Atom& atom = formulas.atom(f);
    roots.insert(roots.end(), {atom.left, atom.right});
    for (const Move& move : atom.step) {
      for (const Term member : is_temporal(move) ? TermList() : words->lifting().identity(move.gamma)) {
        const Term plain = terms.denied(member).value_or(member);
        (terms.is(plain, Kind::Variable) ? members : compared_) |= terms[plain].variables;
        if (terms.width(plain) == 1 && !terms.is(plain, Kind::Variable) && !terms.constant_of(plain))
          interests[place_of(move.trace)].predicates.push_back(plain);
      }
    }
  }
  for (const Signal f : formulas.circuit.cone(roots)) {
    if (!formulas.circuit.is_gate(f) || !formulas.is_temporal(f)) continue;
    roots.insert(roots.end(), {formulas.circuit.left(f), formulas.circuit.right(f)});
  }
  for (const Formula f : roots) {
    if (!formulas.is_temporal(f)) compared_ |= terms[words->lifting().bit(f)].variables;
  }
  for (Interest& interest : interests) {
    interest.is_inner = is_inner(&interest - interests.data());
    interest.observed = compared_ | members;
    interest.compared = compared_;
    sort_unique(interest.predicates);
    interest.predicates.resize(std::min(interest.predicates.size(), kMostPredicates));
  }
  return interests;
}

bool Runs::is_temporal(const Move& move) const {
  return std::any_of(move.gamma.begin(), move.gamma.end(), [&](Formula f) { return query.formulas.is_temporal(f); });
}

Segments Runs::segments_of(std::size_t place, const Signals& gamma) {
  const Program& program = programs[place];
  const TermList members = words->lifting().identity(gamma);
  Segments found{gamma, {}, {}, std::vector<bool>(program.locations.size()), {}};
  for (const FlowEdge& edge : program.edges) {
    Assignment start = program.locations[edge.source].control;
    Assignment step = edge.update;
    for (const auto& [toggle, flips] : program.flips[found.changes.size()]) {
      start[toggle] = kNo;
      step[toggle] = flips;
    }
    Substitution before(terms, start);
    step.insert(program.locations[edge.target].control.begin(), program.locations[edge.target].control.end());
    Substitution afterwards(terms, step);
    Term same = kYes;
    for (const Term member : members) same = terms.both(same, terms.equal(before(member), afterwards(member)));
    if (same != kNo) found.silent.push_back(found.changes.size());
    if (same != kYes) found.can_change[edge.source] = true;
    found.changes.push_back(terms.invert(same));
  }
  found.can_stay = staying(program, found);
  found.can_change = leading_to(found.can_change, program.edges, all_edges(program.edges));
  return found;
}

std::optional<std::size_t> Runs::stutter_set(const Move& move) {
  std::deque<Segments>& known = segments[place_of(move.trace)];
  const std::size_t place =
      std::find_if(known.begin(), known.end(), [&](const Segments& own) { return own.gamma == move.gamma; }) -
      known.begin();
  if (place < known.size()) return place;
  if (place == kMostStutterSets || is_temporal(move)) return std::nullopt;
  known.push_back(segments_of(place_of(move.trace), move.gamma));
  return place;
}

void Runs::leave_out(std::size_t place, std::size_t gamma, const EdgeSet& loop) {
  Segments& own = segments[place][gamma];
  std::erase_if(own.silent, [&](std::size_t edge) { return std::count(loop.begin(), loop.end(), edge) > 0; });
  own.can_stay = staying(programs[place], own);
}

const Assignment& Runs::copies(std::size_t thread, std::size_t place) {
  const auto [entry, is_new] = copies_.try_emplace({thread, place});
  for (std::size_t i = 0; is_new && i < programs[place].data.size(); ++i) {
    const Term word = programs[place].data[i].variable;
    if (!frozen[terms.index(word)] && compared_[terms.index(word)])
      entry->second[word] = terms.variable(fmt::format("held({})", terms.name(word)), terms.width(word));
  }
  return entry->second;
}

std::vector<std::string> Runs::describe(std::size_t place, std::uint32_t location) {
  WordModel& model = words->model(place);
  Assignment control = programs[place].locations[location].control;
  std::erase_if(control, [&](const auto& entry) { return !terms.is(entry.first, Kind::Variable); });
  const Values values = after(terms, control, {});
  std::vector<std::string> parts;
  for (const Word& word : model.words) {
    if (word.symbol == nullptr || !control.contains(word.variable)) continue;
    const Reading reading =
        read_value(word.symbol->value, [&](Signal bit) { return terms.value(model.lifting.bit(bit), values) != 0; });
    const std::string& name = terms.name(word.variable);
    parts.push_back(reading.kind != Reading::Kind::Boolean ? name + " = " + reading.text
                    : reading.text == "TRUE"               ? name
                                                           : "!" + name);
  }
  return parts;
}

}  // namespace hs::programs
