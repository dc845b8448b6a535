#include "trajectories/scheduling.hpp"

#include "automata/procedure.hpp"
#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "bounded/candidates.hpp"
#include "portfolio.hpp"
#include "trajectories/arena.hpp"

namespace hs {
namespace {

constexpr const char* kTooDeep =
    "no stutter sets say what its trajectories do, and their quantifiers alternate too often";

/// For whom the trajectories are chosen.
enum class Side {
  Allied,   ///< With the traces, which are one block.
  Opposed,  ///< Against the first block, with any second one.
  Mixed,
};

/// Whether each trace from this pair on has only one pair. Otherwise nothing would keep its copies the same.
bool are_distinct_from(const std::vector<std::size_t>& owners, std::size_t pair) {
  return std::adjacent_find(owners.begin() + static_cast<std::ptrdiff_t>(pair), owners.end()) == owners.end();
}

Side side_of(const Trajectories& trajectories) {
  const std::vector<Quantifier>& prefix = trajectories.paired.prefix;
  const bool first = prefix[0].universal;
  if (trajectories.universal == first) return trajectories.paired.alternates() ? Side::Mixed : Side::Allied;
  const bool alternates_once = std::is_partitioned(prefix.begin(), prefix.end(),
                                                   [&](const Quantifier& pair) { return pair.universal == first; });
  return trajectories.universal == !first && alternates_once &&
                 are_distinct_from(trajectories.owners, trajectories.paired.first_block())
             ? Side::Opposed
             : Side::Mixed;
}

/// A formula on `probed` that reads all that the true sentence does on the pair, and the approximation on its trace.
Formula watching(Formulas& formulas, TraceVar probed, const Query& paired, std::size_t pair, const Query& approximated,
                 std::size_t trace) {
  Signals read = paired.formulas.probed(paired.goal, trace_var(pair));
  append(read, approximated.formulas.probed(approximated.goal, trace_var(trace)));
  for (Signal& signal : read) signal = formulas.probe(probed, signal);
  return formulas.circuit.all(read);
}

/// The sentence over pairs of a trace and a trajectory, as a query. Its side is not `Mixed`.
class Pairs {
public:
  Pairs(const Trajectories& trajectories, const Budget& budget)
      : owners_(trajectories.owners),
        are_allied_(side_of(trajectories) == Side::Allied),
        query_(trajectories.paired),
        budget_(budget) {
    query_.goal = destutter_single_traces(query_.formulas, query_.goal);
    observers_ = observers_of(query_.formulas, {query_.goal}, {query_.goal, std::vector<Signals>(query_.size())}, true);
  }

  bool settle(const std::vector<Run>& lassos) {
    std::deque<TraceGraph> fixed;
    std::vector<const TraceGraph*> graphs;
    for (std::size_t pair = 0; pair < query_.outer_size(); ++pair)
      graphs.push_back(&fixed.emplace_back(graph_of(query_.formulas, observers_[pair], lassos[owners_[pair]])));
    return arena(graphs, 0).words().has_value() == are_allied_;
  }

  std::optional<Answer> by_scheduler() {
    if (!arena({}, query_.outer()).scheduler_wins()) return std::nullopt;
    Answer answer = Answer::impossible();
    answer.alignment = "a scheduler picks the runs that move, and sees one step ahead";
    return answer;
  }

  std::optional<Answer> by_fair_cycle(const Query& approximated) {
    const std::optional<std::vector<Word>> words = arena({}, 0).words();
    if (!words) return Answer::impossible();
    if (!are_distinct_from(owners_, 0)) return std::nullopt;
    std::vector<Trace> traces;
    for (std::size_t pair = 0; pair < query_.size(); ++pair) {
      const Formula watched = watching(query_.formulas, trace_var(pair), query_, pair, approximated, pair);
      traces.push_back(unstutter(query_.formulas, observers_[pair], *query_.models[pair], graphs_.at(pair),
                                 (*words)[pair], watched, budget_));
    }
    return Answer::found(std::move(traces));
  }

private:
  /// The pairs after those given range over their models.
  Arena arena(std::vector<const TraceGraph*> graphs, TraceSet hostile) {
    for (std::size_t pair = graphs.size(); pair < query_.size(); ++pair) {
      if (!graphs_.contains(pair))
        graphs_.emplace(pair, graph_of(query_.formulas, observers_[pair], *query_.models[pair], budget_, are_allied_));
      graphs.push_back(&graphs_.at(pair));
    }
    return {query_.formulas, query_.goal ^ !are_allied_, observers_, graphs, hostile, budget_};
  }

  std::vector<std::size_t> owners_;
  bool are_allied_;
  Query query_;
  Budget budget_;
  std::vector<Observer> observers_;
  std::map<std::size_t, TraceGraph> graphs_;
};

}  // namespace

Formula watched_in(Query& query, const Trajectories& trajectories) {
  const Query paired(trajectories.paired);
  Signals probes;
  for (std::size_t pair = 0; pair < paired.size(); ++pair) {
    const std::size_t trace = trajectories.owners[pair];
    probes.push_back(watching(query.formulas, trace_var(trace), paired, pair, query, trace));
  }
  return query.formulas.circuit.all(probes);
}

std::optional<bool> settles_trajectories(const Trajectories& trajectories, const std::vector<Run>& lassos,
                                         const Budget& budget) {
  if (side_of(trajectories) == Side::Mixed) return std::nullopt;
  return Pairs(trajectories, budget).settle(lassos);
}

Answer search_trajectories(Query query, const Trajectories& trajectories, std::optional<Position> last,
                           const Budget& budget, Progress& progress) {
  if (side_of(trajectories) == Side::Mixed) return Answer::open(kTooDeep);
  Pairs pairs(trajectories, budget);
  progress.stage = "search";
  const Formula necessary = query.split_goal().first;
  query.goal = watched_in(query, trajectories);
  Candidates candidates(query, necessary, Loops::Independent, budget, progress);
  for (Position bound = 1; bound <= last.value_or(limits::kBound); progress.cleared = bound++) {
    candidates.pose(bound, Candidates::Shape::Lasso);
    while (std::optional<std::vector<Trace>> traces = candidates.next()) {
      if (pairs.settle(query.runs_of(*traces))) return Answer::found(std::move(*traces), bound);
      candidates.block();
    }
  }
  return Answer::nothing_up_to(progress.cleared);
}

Answer decide_trajectories(const Query& query, const std::shared_ptr<const Trajectories>& trajectories,
                           const Budget& budget) {
  const auto by_approximation = [query](const Budget& own) {
    Progress unseen;
    const std::optional<Answer> answer = decide_exactly(query, true, own, unseen);
    return answer && answer->outcome == Answer::Outcome::Impossible ? answer : std::nullopt;
  };
  const Side side = side_of(*trajectories);
  const auto on_graphs = [trajectories, query, side](const Budget& own) {
    Pairs pairs(*trajectories, own);
    std::optional<Answer> answer = side == Side::Opposed ? pairs.by_scheduler() : pairs.by_fair_cycle(query);
    if (answer && answer->outcome == Answer::Outcome::Found && !pairs.settle(query.runs_of(answer->traces)))
      throw InternalError("no trajectory of the traces found settles the formula");
    return answer;
  };
  try {
    return first_answer<Answer>({{1, by_approximation}, {side == Side::Mixed ? 0. : 1., on_graphs}}, budget);
  } catch (const TooLarge&) {
    return Answer::open(
        side == Side::Mixed ? kTooDeep : "no stutter sets say what its trajectories do, and no scheduler was found");
  }
}

}  // namespace hs
