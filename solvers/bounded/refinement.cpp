#include "bounded/refinement.hpp"

#include <algorithm>

namespace hs {
namespace {

class Refinement {
public:
  Refinement(Candidates& candidates, const Query& query, Formula contested, const Rebuttal& rebuttal)
      : candidates_(candidates), circuit_(candidates.circuit()), query_(query), contested_(contested), rebuttal_(rebuttal) {}

  /// The inner lassos as they are.
  void constant() {
    std::deque<Run> runs;
    std::deque<Clock> clocks;
    std::vector<Lane> lanes;
    for (std::size_t i = 0; i < rebuttal_.traces.size(); ++i) {
      const Run& run = runs.emplace_back(system(i), rebuttal_.traces[i]);
      lanes.push_back(Lane::of(run, clocks.emplace_back(Clock::fixed(run.length(), run.loop()))));
    }
    candidates_.refine(kTrue, contested_, lanes);
  }

  /// Inner traces that share the candidate's clock, whatever its loop point.
  void on_same_clock() {
    const Clock& clock = candidates_.clock(0);
    unroll([&](const Mirror& mirror, Position time) { return beyond_end(mirror, time); });
    Signals guard;
    std::vector<Lane> lanes;
    for (Unrolling& trace : traces_) {
      guard.push_back(trace.is_path(clock.length()));
      guard.push_back(circuit_.choose(clock.loops(), trace.is_lasso(clock), extends(trace, lanes.size())));
      lanes.push_back(Lane::of(trace, clock));
    }
    candidates_.refine(circuit_.all(guard), contested_, lanes);
  }

  /// Inner lassos in step with the candidates that have the loop points of `outer`, unrolled.
  void on_longer_clock(const std::vector<Run>& outer) {
    const Clock clock = Clock::fixed(rebuttal_.traces[0].length(), rebuttal_.traces[0].loop);
    Signals guard;
    std::vector<Lane> unrolled;
    for (std::size_t place = 0; place < outer.size(); ++place) {
      guard.push_back(candidates_.clock(place).loop_at[*outer[place].loop()]);
      unrolled.push_back({[&, place](Position time, Signal s) { return candidates_.trace(place).at(outer[place].trace().at_time(time), s); }, &clock});
    }
    unroll([&](const Mirror& mirror, Position time) { return unrolled[place_of(mirror.trace)].probe(time, mirror.signal); });
    std::vector<Lane> lanes;
    for (Unrolling& trace : traces_) {
      guard.insert(guard.end(), {trace.is_path(clock.length()), trace.is_lasso(clock)});
      lanes.push_back(Lane::of(trace, clock));
    }
    candidates_.refine(circuit_.all(guard), contested_, lanes, &unrolled);
  }

private:
  [[nodiscard]] const System& system(std::size_t inner) const { return query_.models[query_.outer_size() + inner]->system; }

  void unroll(const std::function<Signal(const Mirror&, Position)>& copied) {
    traces_.clear();
    for (std::size_t i = 0; i < rebuttal_.traces.size(); ++i) {
      const Signals closing = system(i).influence(query_.formulas.probed(contested_, trace_var(query_.outer_size() + i)));
      traces_.emplace_back(system(i), circuit_, closing, [this, i, copied](Signal leaf, Position at) {
        const Trace& trace = rebuttal_.traces[i];
        at = std::min(at, trace.loop ? at : trace.length() - 1);
        const auto copy = rebuttal_.copies[i].find(pack(leaf.node(), trace.at_time(at)));
        if (copy != rebuttal_.copies[i].end()) return copied(copy->second, at + copy->second.delay);
        return Signal::constant((system(i).is_latch(leaf) ? trace.start : trace.inputs[trace.at_time(at)])[system(i).index(leaf)]);
      });
    }
  }

  /// A signal of the candidate at a time that may be one past its last position.
  Signal beyond_end(const Mirror& mirror, Position time) {
    Unrolling& outer = candidates_.trace(place_of(mirror.trace));
    const Clock& clock = candidates_.clock(place_of(mirror.trace));
    if (time < clock.length() || std::binary_search(outer.closing().begin(), outer.closing().end(), mirror.signal.plain())) {
      return outer.at(time, mirror.signal);
    }
    Signals cases;
    for (Position at = 0; at < clock.length(); ++at) cases.push_back(circuit_.both(clock.loop_at[at], outer.at(at, mirror.signal)));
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
        if (system(inner).is_latch(leaf)) agree.push_back(circuit_.same(trace.at(end, leaf), candidates_.trace(place).at(end, leaf)));
      }
      cases.push_back(circuit_.all(agree));
    }
    return circuit_.any(cases);
  }

  Candidates& candidates_;
  Circuit& circuit_;
  const Query& query_;
  Formula contested_;
  const Rebuttal& rebuttal_;
  std::deque<Unrolling> traces_;
};

}  // namespace

void refine_with(Candidates& candidates, const Query& query, Formula contested, const std::vector<Run>& outer, const Rebuttal& rebuttal) {
  const bool from_prefix = candidates.is_prefix();
  const bool copies = std::any_of(rebuttal.copies.begin(), rebuttal.copies.end(), [](const auto& made) { return !made.empty(); });
  const Trace& first = rebuttal.traces[0];
  const auto same_shape = [&](const Run& run) { return run.length() == first.length() && run.loop() == first.loop; };
  const bool fits = !from_prefix && std::all_of(outer.begin(), outer.end(), same_shape);
  Refinement refinement(candidates, query, contested, rebuttal);
  if (copies || !first.loop) refinement.on_same_clock();
  if (copies && !fits && !from_prefix) refinement.on_longer_clock(outer);
  if (first.loop && (!copies || !fits || getenv("BOTH"))) refinement.constant();
  if (!first.loop) candidates.block();
}

}  // namespace hs
