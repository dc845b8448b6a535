// Random testing on words. Each trace runs by itself from a random start until its state repeats, and the evaluator
// judges the lassos. So the body may be any formula, with liveness, stutter sets or contexts. With alternation, SAT
// then has to find that no inner paths keep up with them.

#include "bounded/lasso_simulation.hpp"

#include <bit>
#include <numeric>

#include "alternation/counter_witness.hpp"
#include "base/work.hpp"
#include "bounded/random_starts.hpp"
#include "programs/product_program.hpp"
#include "simulation/simulator.hpp"

namespace hs {
namespace {

constexpr Position kShortestRun = 16;
constexpr Position kLongestRun = 2048;
/// With alternation each run costs an unrolling of the inner traces, which may take this many steps for each of its
/// own.
constexpr Position kShortestOuterRun = 8;
constexpr Position kLongestOuterRun = 128;
constexpr Position kSlowestInnerPace = 4;
constexpr double kSecondsPerInnerSearch = 0.3;
constexpr double kSimulationSeconds = 1.5;
/// Bounded model checking does not get deep through arithmetic, so there it is worth more.
constexpr double kSecondsOnArithmetic = 6;
/// After the first success, for shorter traces.
constexpr double kShorterRunSeconds = 0.05;
/// The evaluator may have to follow the loops until they all come round together.
constexpr std::uint64_t kLongestCommonPeriod = 20'000;
constexpr int kRedraws = 4;
constexpr std::size_t kLongShots = 1;

class LassoSimulation {
public:
  LassoSimulation(Query query, const Budget& budget)
      : query_(std::move(query)), parts_(query_.split_goal()), budget_(budget), starts_(query_, parts_.first, budget) {
    for (std::size_t place = 0; place < query_.outer_size(); ++place)
      is_total_ = is_total_ && query_.models[place]->system.is_total();
  }

  /// Of a start for each lane, those whose runs seem to close within the limit, and a long shot. Most random
  /// programs go on for longer, and cost as much as all that end.
  std::vector<std::vector<Trace>> promising_starts(Position limit) {
    std::vector<std::vector<Trace>> starts;
    while (starts.size() < (query_.blocks() == 1 ? kLanes : 1)) {
      starts.push_back(starts_.next());
      if (starts.back().empty()) return {};
    }
    if (query_.blocks() > 1) return starts;
    Lanes closing = kAllLanes;
    for (std::size_t place = 0; place < query_.size(); ++place) closing &= closing_lanes(starts, place, limit);
    std::vector<std::vector<Trace>> kept;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (in_lane(closing, lane) || lane < kLongShots) kept.push_back(std::move(starts[lane]));
    }
    return kept;
  }

  /// Runs from those starts, if they meet the goal.
  std::optional<std::vector<Trace>> experiment(const std::vector<Trace>& starts, Position limit) {
    std::vector<Trace> lassos;
    std::uint64_t period = 1;
    const bool holds_words = starts_.values.one_in(query_.blocks() == 1 ? 2 : 8);
    for (std::size_t place = 0; place < starts.size(); ++place) {
      const Trace& trace = lassos.emplace_back(run(place, starts[place], limit, holds_words));
      if (!trace.loop && !is_total_) return std::nullopt;
      period = std::min(std::lcm<std::uint64_t>(period, trace.loop ? trace.length() - *trace.loop : 0),
                        kLongestCommonPeriod);
    }
    if (period == 0 || period == kLongestCommonPeriod)
      return is_total_ ? shortest_prefixes(lassos, limit) : std::nullopt;
    const std::vector<Run> runs = query_.runs_of(lassos);
    const auto has_defect = [](const Run& run) { return run.defect().has_value(); };
    if (std::any_of(runs.begin(), runs.end(), has_defect) || !meet_the_goal(runs, limit)) return std::nullopt;
    return lassos;
  }

private:
  bool meet_the_goal(const std::vector<Run>& runs, Position steps) {
    const auto& [premise, contested] = parts_;
    if (Evaluator(query_.formulas, runs, query_.size()).truth(premise) != Truth::True) return false;
    if (query_.blocks() == 1) return true;
    bool survive = true;
    budget_.attempt(kSecondsPerInnerSearch, [&, contested = contested](const Budget& slice) {
      survive =
          CounterWitnessSearch(query_, contested, slice, false).surviving(runs, kSlowestInnerPace * steps).has_value();
    });
    return !survive;
  }

  /// With the first inputs held. It compares each state with that at the last power of two.
  [[nodiscard]] Lanes closing_lanes(const std::vector<std::vector<Trace>>& starts, std::size_t place,
                                    Position limit) const {
    const System& system = query_.models[place]->system;
    Row latches(system.latches.size());
    Row inputs(system.inputs.size());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const Trace& start = starts[lane][place];
      for (std::size_t i = 0; i < latches.size(); ++i) latches[i] |= Lanes{start.start[i]} << lane;
      for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i] |= Lanes{start.inputs[0][i]} << lane;
    }
    Simulator simulator(system);
    simulator.start(latches);
    Lanes closed = 0;
    for (Position length = 1; length <= 2 * limit && closed != kAllLanes; ++length) {
      budget_.check();
      simulator.evaluate(inputs);
      simulator.step(kAllLanes);
      Lanes same = kAllLanes;
      for (const Signal leaf : starts_.cones[place]) {
        if (!system.is_latch(leaf)) continue;
        same &= ~(simulator(leaf) ^ latches[system.index(leaf)]);
        if (std::has_single_bit(length)) latches[system.index(leaf)] = simulator(leaf);
      }
      closed |= same;
    }
    return closed;
  }

  /// Each input changes at its own rate until some step, and from then on all are held, so that the run can close.
  Trace run(std::size_t place, const Trace& start, Position limit, bool holds_words) {
    const System& system = query_.models[place]->system;
    std::vector<bool> inputs = start.inputs[0];
    Run path(system, start);
    std::vector<std::pair<const Signals*, std::uint64_t>> rates;
    for (const Choice& choice : starts_.choices[place]) {
      if (system.is_input(choice.leaves[0]) && !(holds_words && choice.is_data) && !starts_.values.one_in(4))
        rates.emplace_back(&choice.leaves, std::uint64_t{1} << starts_.values.below(6));
    }
    const Position held_from = rates.empty() ? 1 : 1 + static_cast<Position>(starts_.values.below(limit / 2 + 1));
    std::unordered_map<std::vector<bool>, Position> visited;
    for (int redraws = 0; redraws <= kRedraws;) {
      if (path.length() >= held_from) {
        const auto [visit, is_new] = visited.try_emplace(state_of(path, place), path.length());
        if (!is_new) return {start.start, path.trace().inputs, visit->second};
      }
      if (path.length() >= limit) break;
      for (const auto& [leaves, rate] : rates) {
        if (path.length() >= held_from || !starts_.values.one_in(redraws > 0 ? 2 : rate)) continue;
        const std::vector<bool> bits = starts_.values.draw(leaves->size());
        for (std::size_t i = 0; i < bits.size(); ++i) inputs[system.index((*leaves)[i])] = bits[i];
      }
      if (system.constraints.empty() || Snapshot(system, path.end(), inputs).all(system.constraints)) {
        path.step(inputs);
        redraws = 0;
      } else {
        redraws = path.length() >= held_from ? kRedraws + 1 : redraws + 1;
      }
    }
    return path.trace();
  }

  [[nodiscard]] std::vector<bool> state_of(const Run& path, std::size_t place) const {
    const System& system = query_.models[place]->system;
    count_work(200 + starts_.cones[place].size());
    std::vector<bool> state;
    for (const Signal leaf : starts_.cones[place]) {
      if (system.is_latch(leaf)) state.push_back(path.end()[system.index(leaf)]);
    }
    return state;
  }

  std::optional<std::vector<Trace>> shortest_prefixes(const std::vector<Trace>& traces, Position enough) {
    const auto settling = [&](Position steps) -> std::optional<std::vector<Trace>> {
      std::vector<Trace> prefixes;
      for (const Trace& trace : traces) prefixes.push_back(trace.prefix(steps));
      return meet_the_goal(query_.runs_of(prefixes), steps) ? std::optional(prefixes) : std::nullopt;
    };
    std::optional<std::vector<Trace>> best = settling(enough);
    for (Position too_few = 0; best && too_few + 1 < enough;) {
      const Position middle = (too_few + enough) / 2;
      std::optional<std::vector<Trace>> shorter = settling(middle);
      (shorter ? enough : too_few) = middle;
      if (shorter) best = std::move(shorter);
    }
    return best;
  }

  Query query_;
  std::pair<Formula, Formula> parts_;  ///< Of the goal: on the first block alone, and the rest.
  const Budget& budget_;
  RandomStarts starts_;
  bool is_total_ = true;
};

}  // namespace

bool suits_lasso_simulation(const Query& query) {
  const Formulas& formulas = query.formulas;
  const auto relates = [&](Formula f) { return std::popcount(formulas.traces(f)) > 1; };
  const auto relates_starts = [&](Formula f) { return relates(f) && !formulas.is_temporal(f); };
  const Signals premises = query.premises();
  const Signals conjuncts = formulas.circuit.conjuncts(query.goal);
  if (query.blocks() > (computes_on_words(query) ? 2 : 1) ||
      (std::any_of(premises.begin(), premises.end(), relates) &&
       std::none_of(conjuncts.begin(), conjuncts.end(), relates_starts)))
    return false;
  bool has_wide_choice = false;
  for (std::size_t place = 0; place < query.size(); ++place) {
    if (!query.models[place]->system.memories.empty()) return false;
    for (const Choice& choice : choices_in(*query.models[place], query.cone(place, {query.goal})))
      has_wide_choice = has_wide_choice || (choice.is_data && place < query.outer_size());
  }
  return has_wide_choice;
}

std::optional<Answer> by_lasso_simulation(const Query& query, Position longest, const Budget& budget) {
  LassoSimulation simulation(query, budget);
  // By limit: the time that it has had. That of the long ones counts more.
  const Position last = query.blocks() == 1 ? kLongestRun : kLongestOuterRun;
  std::map<Position, double> charged{{std::min(longest, last), 0}};
  for (Position limit = query.blocks() == 1 ? kShortestRun : kShortestOuterRun; limit < std::min(longest, last);
       limit *= 4)
    charged[limit] = 0;
  std::optional<Answer> best;
  const WorkWatch total;
  for (double end = computes_on_words(query) ? kSecondsOnArithmetic : kSimulationSeconds;
       total.seconds() < end && longest > 0;) {
    auto& [limit, charge] = *std::min_element(charged.begin(), charged.end(),
                                              [](const auto& a, const auto& b) { return a.second < b.second; });
    const WorkWatch watch;
    const std::vector<std::vector<Trace>> batch = simulation.promising_starts(std::min(limit, longest));
    if (batch.empty()) break;
    for (std::size_t i = 0; i < batch.size() && total.seconds() < end && longest > 0; ++i) {
      budget.check();
      std::optional<std::vector<Trace>> traces = simulation.experiment(batch[i], std::min(limit, longest));
      if (!traces) continue;
      Position bound = 0;
      for (const Trace& trace : *traces) bound = std::max(bound, trace.length());
      if (!best) end = total.seconds() + kShorterRunSeconds;
      best = Answer::found(std::move(*traces), bound);
      longest = bound - 1;
    }
    charge += watch.seconds() * (1 + 6.0 * limit / last);
  }
  return best;
}

}  // namespace hs
