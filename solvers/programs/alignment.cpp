// Alignments are read off the programs and their runs, after Churchill, Padon, Sharma and Aiken (2019): loops whose
// numbers of rounds keep a ratio go at that pace, and a counter that the runs have in common is kept level.

#include "programs/alignment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>

#include "base/sorted.hpp"

namespace hs::programs {
namespace {

using Loop = Alignment::Loop;

constexpr std::size_t kLongestCountedRun = 600;
constexpr long kFastestPace = 8;
/// The data choose among the subsets of at most so many runs.
constexpr std::size_t kMostChosenAmong = 4;

/// The rounds of each loop until the run stands still. Nothing if it does not.
std::optional<std::map<Loop, long>> count_rounds(Runs& runs, std::size_t place, const Start& start) {
  const Program& program = runs.programs[place];
  std::mt19937_64 random(1);  // NOLINT(cert-msc*)
  const TermList inputs = runs.terms.listed(program.inputs);
  std::map<Loop, long> rounds;
  Values values = after(runs.terms, {}, start.values);
  std::uint32_t at = start.locations[place];
  for (std::size_t steps = 0; steps < kLongestCountedRun; ++steps) {
    const Program::Location& location = program.locations[at];
    if (location.leaving.size() == 1 && program.edges[location.leaving[0]].target == at) return rounds;
    for (const Term input : inputs) values[runs.terms.index(input)] = random() & all_ones(runs.terms.width(input));
    const auto enabled = std::find_if(location.leaving.begin(), location.leaving.end(), [&](std::size_t edge) {
      return runs.terms.hold(program.edges[edge].guard, values);
    });
    if (enabled == location.leaving.end()) continue;
    values = after(runs.terms, program.edges[*enabled].update, values);
    at = program.edges[*enabled].target;
    if (program.locations[at].is_head && program.locations[at].loop == location.loop) ++rounds[{place, *location.loop}];
  }
  return std::nullopt;
}

/// The pace of the first of two loops, if their rounds keep a ratio but for a remainder.
std::size_t pace_of(const std::vector<std::pair<long, long>>& counts) {
  std::pair<long, long> best(LONG_MAX, 1);
  for (long own = 1; own <= kFastestPace; ++own) {
    for (long other = 1; other <= kFastestPace; ++other) {
      long low = LONG_MAX;
      long high = LONG_MIN;
      for (const auto& [a, b] : counts) {
        low = std::min(low, a * other - b * own);
        high = std::max(high, a * other - b * own);
      }
      const bool fits = std::gcd(own, other) == 1 && high - low < std::max(own, other);
      if (fits) best = std::min(best, {own + other, own});
    }
  }
  return best.second;
}

std::optional<Alignment> by_paces(Runs& runs, const std::vector<Start>& starts) {
  std::map<std::pair<Loop, Loop>, std::vector<std::pair<long, long>>> counts;
  for (const Start& start : starts) {
    std::map<Loop, long> rounds;
    for (std::size_t place = 0; place < runs.size(); ++place)
      rounds.merge(count_rounds(runs, place, start).value_or(std::map<Loop, long>()));
    for (const auto& [one, own] : rounds) {
      for (const auto& [other, others] : rounds) {
        if (one.first != other.first) counts[{one, other}].emplace_back(own, others);
      }
    }
  }
  Alignment paced;
  std::size_t fastest = 1;
  for (const auto& [loops, pairs] : counts) fastest = std::max(fastest, paced.paces[loops] = pace_of(pairs));
  paced.description = fmt::format("each loop keeps its own pace, of up to {} rounds in a turn", fastest);
  return fastest > 1 ? std::optional(paced) : std::nullopt;
}

/// The words that a loop changes by constants, by name. Those that fall are inverted.
std::map<std::string, Term> counters_of(Terms& terms, const Program& program) {
  std::map<std::string, Term> counters;
  for (const FlowEdge& edge : program.edges) {
    for (const Word& word : program.data) {
      const auto next = edge.update.find(word.variable);
      if (next == edge.update.end() || !program.locations[edge.source].loop) continue;
      if (const std::optional<Number> step = terms.constant_of(terms.minus(next->second, word.variable)))
        counters[word.name] =
            is_negative(*step, word.leaves.size()) ? terms.invert(word.ordinal(terms)) : word.ordinal(terms);
    }
  }
  return counters;
}

std::vector<Alignment> by_counters(Runs& runs) {
  std::vector<std::map<std::string, Term>> counters;
  for (const Program& program : runs.programs) counters.push_back(counters_of(runs.terms, program));
  std::vector<Alignment> found;
  for (const auto& [name, first] : counters[0]) {
    Alignment keyed;
    for (const std::map<std::string, Term>& own : counters) {
      const auto namesake = own.size() == 1 ? own.begin() : own.find(name);
      if (namesake != own.end() && runs.terms.width(namesake->second) == runs.terms.width(first))
        keyed.keys.push_back(namesake->second);
    }
    keyed.description = fmt::format("a run whose {} is behind goes round its loop alone, and otherwise all do", name);
    if (keyed.keys.size() == runs.size()) found.push_back(keyed);
  }
  return found;
}

Term is_behind(Terms& terms, Term a, Term b) {
  const auto falls = [&](Term key) { return terms.polynomial(key).first[0].second != 1; };
  return falls(a) && falls(b) ? terms.less(terms.invert(b), terms.invert(a)) : terms.less(a, b);
}

/// How many loops of its program lead to this one.
std::size_t depth_of(const Program& program, std::size_t loop) {
  std::vector<std::size_t> depths(program.locations.size());
  for (bool grows = true; std::exchange(grows, false);) {
    for (const FlowEdge& edge : program.edges) {
      const std::optional<std::size_t> left = program.locations[edge.source].loop;
      const std::size_t depth = depths[edge.source] + (left && left != program.locations[edge.target].loop ? 1 : 0);
      grows = grows || depth > depths[edge.target];
      depths[edge.target] = std::max(depths[edge.target], depth);
    }
  }
  const auto is_inside = [&](const Program::Location& location) { return location.loop == loop; };
  return depths[std::find_if(program.locations.begin(), program.locations.end(), is_inside) -
                program.locations.begin()];
}

}  // namespace

std::vector<Alignment::Turn> Alignment::turns(Runs& runs, TraceSet free,
                                              const std::vector<std::uint32_t>& locations) const {
  const auto location = [&](std::size_t place) -> const auto& {
    return runs.programs[place].locations[locations[place]];
  };
  std::vector<std::size_t> movers;
  Turn turn{{}, std::vector<std::size_t>(runs.size())};
  for (std::size_t place = 0; place < runs.size(); ++place) {
    if (contains(free, place) && location(place).is_head) movers.push_back(place);
    if (contains(free, place) && !location(place).is_head) turn.rounds[place] = 1;
  }
  if (movers.size() < static_cast<std::size_t>(std::popcount(free))) return {turn};

  const auto loop = [&](std::size_t place) { return Loop(place, location(place).loop.value()); };
  const auto depth = [&](std::size_t place) { return depth_of(runs.programs[place], loop(place).second); };
  if (earlier_loops_first) {
    std::size_t least = SIZE_MAX;
    for (const std::size_t place : movers) least = std::min(least, depth(place));
    std::erase_if(movers, [&](std::size_t place) { return depth(place) > least; });
  }
  TermList exits;
  for (const std::size_t place : movers) {
    exits.push_back(location(place).exits);
    for (const std::size_t other : movers) {
      const auto pace = paces.find({loop(place), loop(other)});
      turn.rounds[place] = std::max(turn.rounds[place], pace == paces.end() ? 1 : pace->second);
    }
  }
  if (movers.size() == 1 || movers.size() > kMostChosenAmong || (keys.empty() && !exits_first)) return {turn};

  Terms& terms = runs.terms;
  std::vector<Turn> all;
  for (std::size_t chosen = keys.empty() ? 0 : 1; chosen < std::size_t{1} << movers.size(); ++chosen) {
    Turn& own = all.emplace_back(turn);
    for (std::size_t i = 0; i < movers.size(); ++i) {
      if (chosen != 0) own.rounds[movers[i]] = contains(chosen, i) ? 1 : 0;
      if (keys.empty()) {
        terms.add_conjuncts(contains(chosen, i) ? exits[i] : terms.invert(exits[i]), own.guard);
        continue;
      }
      const Term least = keys[movers[std::countr_zero(chosen)]];
      terms.add_conjuncts(
          contains(chosen, i) ? terms.equal(least, keys[movers[i]]) : is_behind(terms, least, keys[movers[i]]),
          own.guard);
    }
  }
  return all;
}

Alignment round_for_round() {
  return {"the runs go round their loops together, and wait where the sentence compares them"};
}

std::vector<Alignment> further_alignments(Runs& runs, const std::vector<Start>& starts) {
  std::vector<Alignment> found;
  if (std::optional<Alignment> paced = by_paces(runs, starts)) {
    found.push_back(*paced);
    // A last round may do the work of several, and then the other run has to keep up with it.
    paced->exits_first = false;
    found.push_back(*paced);
  }
  append(found, by_counters(runs));
  found.push_back({"the runs go round their loops together, but one that is in a later loop waits", true, true});
  found.push_back({"the runs go from loop head to loop head together", false});
  return found;
}

}  // namespace hs::programs
