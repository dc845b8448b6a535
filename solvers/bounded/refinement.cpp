// The refinement step of CEGAR for two quantifier blocks (Janota and Marques-Silva, 2011): the next candidate must beat
// each counter-witness so far.

#include "bounded/refinement.hpp"

#include <algorithm>

namespace hs {
namespace {

class Refinement {
public:
  Refinement(Candidates& candidates, const Query& query, Formula contested, const std::vector<Run>& outer,
             const CounterWitness& counter_witness, bool is_trusted)
      : candidates_(candidates),
        circuit_(candidates.circuit()),
        query_(query),
        contested_(contested),
        outer_(outer),
        counter_witness_(counter_witness),
        is_trusted_(is_trusted) {}

  /// The inner lassos as they are.
  void constant() {
    std::deque<Run> runs;
    std::deque<Clock> clocks;
    std::vector<Lane> lanes;
    for (std::size_t i = 0; i < counter_witness_.traces.size(); ++i) {
      const Run& run = runs.emplace_back(system(i), counter_witness_.traces[i]);
      lanes.push_back(Lane::of(run, clocks.emplace_back(Clock::fixed(run.length(), run.loop()))));
    }
    candidates_.refine(kTrue, contested_, lanes);
  }

  /// Inner traces that share the candidate's clock, whatever its loop point.
  void on_same_clock() {
    const Clock& clock = candidates_.clock(0);
    Signals guard =
        unroll(clock.length(), [&](const SkolemCandidate& skolem, Position time) { return beyond_end(skolem, time); });
    std::vector<Lane> lanes;
    for (Unrolling& trace : traces_) {
      guard.push_back(trace.is_path(clock.length()));
      guard.push_back(circuit_.choose(clock.loops(), trace.is_lasso(clock), extends(trace, lanes.size())));
      lanes.push_back(Lane::of(trace, clock));
    }
    candidates_.refine(if_traces(guard), contested_, lanes);
  }

  /// Inner lassos in step with the candidates that have the last one's loop points, unrolled.
  void on_longer_clock() {
    const Clock clock = Clock::fixed(counter_witness_.traces[0].length(), counter_witness_.traces[0].loop);
    Signals same_loops;
    std::vector<Lane> unrolled;
    for (std::size_t place = 0; place < outer_.size(); ++place) {
      same_loops.push_back(candidates_.clock(place).loop_at[*outer_[place].loop()]);
      unrolled.push_back({[&, place](Position time, Signal s) {
                            return candidates_.trace(place).at(outer_[place].trace().at_time(time), s);
                          },
                          &clock});
    }
    Signals guard = unroll(clock.length(), [&](const SkolemCandidate& skolem, Position time) {
      return unrolled[place_of(skolem.trace)].probe(time, skolem.signal);
    });
    std::vector<Lane> lanes;
    for (Unrolling& trace : traces_) {
      guard.insert(guard.end(), {trace.is_path(clock.length()), trace.is_lasso(clock)});
      lanes.push_back(Lane::of(trace, clock));
    }
    same_loops.push_back(if_traces(guard));
    candidates_.refine(circuit_.all(same_loops), contested_, lanes, &unrolled);
  }

private:
  [[nodiscard]] const System& system(std::size_t inner) const {
    return query_.models[query_.outer_size() + inner]->system;
  }

  Signal if_traces(const Signals& conditions) { return is_trusted_ ? kTrue : circuit_.all(conditions); }

  /// Builds the inner traces from their choices, and returns what must hold for them to be traces.
  Signals unroll(Position length, const std::function<Signal(const SkolemCandidate&, Position)>& copied) {
    traces_.clear();
    Signals conditions;
    for (std::size_t i = 0; i < counter_witness_.traces.size(); ++i) {
      const Signals probed = query_.formulas.probed(contested_, trace_var(query_.outer_size() + i));
      traces_.emplace_back(
          system(i), circuit_, system(i).influence(probed), [this, i, copied](Signal leaf, Position at) {
            const Trace& trace = counter_witness_.traces[i];
            at = std::min(at, trace.loop ? at : trace.length() - 1);
            const auto copy = counter_witness_.copies[i].find(pack(leaf.node(), trace.at_time(at)));
            if (copy != counter_witness_.copies[i].end())
              return candidates_.settled(copied(copy->second, at + copy->second.delay));
            return Signal::constant(
                (system(i).is_latch(leaf) ? trace.start : trace.inputs[trace.at_time(at)])[system(i).index(leaf)]);
          });
      pin_proposals(i, probed, length, conditions);
    }

    return conditions;
  }

  /// Where the counter-witness copied what the formula compares a latch with, the formula reads the copy itself, so
  /// that the comparison folds away.
  void pin_proposals(std::size_t inner, const Signals& probed, Position length, Signals& conditions) {
    const Run run(system(inner), counter_witness_.traces[inner]);
    const auto& proposals = query_.models[query_.outer_size() + inner]->proposals;
    std::vector<std::pair<Signal, Signal>> pairs;
    for (const Signal input : system(inner).inputs) {
      const auto target = proposals.find(input.node());
      if (target == proposals.end() || !system(inner).is_latch(target->second)) continue;
      if (std::find(probed.begin(), probed.end(), target->second) != probed.end())
        pairs.emplace_back(input, target->second);
    }
    for (Position at = 1; at < std::min(length, run.length()); ++at) {
      for (const auto& [input, latch] : pairs) {
        const auto copy = counter_witness_.copies[inner].find(pack(input.node(), at - 1));
        if (copy == counter_witness_.copies[inner].end() || copy->second.by_name ||
            run.at(at - 1)(input) != run.at(at)(latch))
          continue;
        conditions.push_back(traces_[inner].pin(at, latch, traces_[inner].at(at - 1, input)));
      }
    }
  }

  /// A signal of the candidate at a time that may be one past its last position.
  Signal beyond_end(const SkolemCandidate& skolem, Position time) {
    Unrolling& outer = candidates_.trace(place_of(skolem.trace));
    const Clock& clock = candidates_.clock(place_of(skolem.trace));
    if (time < clock.length() ||
        std::binary_search(outer.closing().begin(), outer.closing().end(), skolem.signal.plain())) {
      return outer.at(time, skolem.signal);
    }
    Signals cases;
    for (Position at = 0; at < clock.length(); ++at)
      cases.push_back(circuit_.both(clock.loop_at[at], outer.at(at, skolem.signal)));
    return circuit_.any(cases);
  }

  /// An inner path goes on if its model never blocks, or if it ends where a candidate of the same model does.
  Signal extends(Unrolling& trace, std::size_t inner) {
    if (system(inner).is_total()) return kTrue;
    const Position end = candidates_.clock(0).length();
    Signals cases;
    for (std::size_t place = 0; place < query_.outer_size(); ++place) {
      if (&query_.models[place]->system != &system(inner)) continue;
      Signals agree;
      for (const Signal leaf : system(inner).influence({})) {
        if (system(inner).is_latch(leaf))
          agree.push_back(circuit_.same(trace.at(end, leaf), candidates_.trace(place).at(end, leaf)));
      }
      cases.push_back(circuit_.all(agree));
    }
    return circuit_.any(cases);
  }

  Candidates& candidates_;
  Circuit& circuit_;
  const Query& query_;
  Formula contested_;
  const std::vector<Run>& outer_;
  const CounterWitness& counter_witness_;
  bool is_trusted_;
  std::deque<Unrolling> traces_;
};

}  // namespace

void refine_with(Candidates& candidates, const Query& query, Formula contested, const std::vector<Run>& outer,
                 const CounterWitness& counter_witness, Function function) {
  const bool from_prefix = candidates.is_prefix();
  const bool copies =
      function != Function::Ignored && std::any_of(counter_witness.copies.begin(), counter_witness.copies.end(),
                                                   [](const auto& made) { return !made.empty(); });
  const Trace& first = counter_witness.traces[0];
  const auto same_shape = [&](const Run& run) { return run.length() == first.length() && run.loop() == first.loop; };
  const bool fits = !from_prefix && std::all_of(outer.begin(), outer.end(), same_shape);
  Refinement refinement(candidates, query, contested, outer, counter_witness, function == Function::Trusted);
  if (copies || !first.loop) refinement.on_same_clock();
  if (copies && !fits && !from_prefix) refinement.on_longer_clock();
  first.loop ? refinement.constant() : candidates.block();
}

}  // namespace hs
