// Why nothing is missed: feed each trace, at whichever position it stands, the input that it really has there, and
// stop the one that is first at its position of the failing pair. Until both are there, one that has not reached its
// place moves, or else the product fails. A premise is only ever applied to two positions that it really pairs.

#include "aligned/by_transfers.hpp"

#include <algorithm>
#include <span>

#include "base/budget.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

/// How many segments of one premise a trace can be ahead.
constexpr std::size_t kRecords = 4;

}  // namespace

ByTransfers::ByTransfers(Query& query, const AlignedGoal& goal, std::size_t lead_bits, Alone alone)
    : AlignedProduct(query, moved_by(goal.failure.step), goal.given, goal.scope()) {
  if (goal.has_preludes() || !is_latched(goal.failure)) throw TooLarge("the runs cannot be aligned by their transfers");
  own_constraints_ = system_.constraints.size();
  sides_ = {goal.failure.step[0].trace, goal.failure.step[1].trace};
  const Signal failure = value(goal.failure.formula);
  compared_ = circuit_.support({failure});
  const Signals output_transfers = changes(goal.failure.step);
  find_guards(query.formulas, goal.failure.formula, output_transfers);
  std::vector<Supply> supplies = find_supplies(query.formulas.circuit, goal);
  Signals steering = output_transfers;
  for (const Supply& supply : supplies) append(steering, supply.input_transfers);
  steer(steering);

  const Pair has_its_turn = turns(supplies, output_transfers, alone);
  for (Signal& stopped : stopped_) stopped = add_control(Reset::Zero);
  const Signals lead = add_counter(lead_bits);
  const Signal level = !circuit_.any(lead);
  const Signal one_stopped = circuit_.either(stopped_[0], stopped_[1]);
  const Signal over = circuit_.either(failed_, circuit_.both(one_stopped, level));
  Signals moves(query.size(), kFalse);
  Pair own{};
  for (std::size_t side = 0; side < 2; ++side) {
    own[side] = circuit_.all({!over, !stopped_[side], circuit_.either(stopped_[1 - side], has_its_turn[side])});
    moves[place_of(sides_[side])] = own[side];
  }
  for (const Supply& supply : supplies) keep_premises(supply, own);

  const Pair got{circuit_.both(own[0], output_transfers[0]), circuit_.both(own[1], output_transfers[1])};
  const Signals next_lead = bits::add(circuit_, lead, Signals(lead_bits, got[1]), got[0]);
  set_next(lead, next_lead);
  const Signal levels = !circuit_.any(next_lead);
  const Pair leads{circuit_.both(!levels, !next_lead.back()), next_lead.back()};
  mark = add_choice();
  for (std::size_t side = 0; side < 2; ++side)
    set_next(stopped_[side],
             circuit_.either(stopped_[side], circuit_.all({mark, !one_stopped, got[side], leads[side]})));

  const Signal first = add_control(Reset::One);
  set_next(first, kFalse);
  const Signal at_first = circuit_.both(first, failure);
  const Signal arrives = circuit_.any({circuit_.all({got[0], got[1], after(failure)}),
                                       circuit_.all({got[0], stopped_[1], after_step_of(0, failure)}),
                                       circuit_.all({got[1], stopped_[0], after_step_of(1, failure)})});
  mismatch = circuit_.either(at_first, circuit_.both(levels, arrives));
  // Either way round, the lead overflows into its least value.
  const Signal overflows = circuit_.both(lead.back(), !circuit_.any({lead.begin(), lead.end() - 1}));
  const Signal is_stuck = circuit_.all({!over, !own[0], !own[1]});

  sameness = {!failed_, !at_first, level, !stopped_[0], !stopped_[1]};
  for (const Supply& supply : supplies) {
    for (const Signals& ahead : supply.ahead) sameness.push_back(!circuit_.any(ahead));
  }
  const Signals& ours = composition_.latches_of(sides_[0]);
  const Signals& theirs = composition_.latches_of(sides_[1]);
  for (std::size_t i = 0; ours.size() == theirs.size() && i < ours.size(); ++i)
    sameness.push_back(circuit_.same(ours[i], theirs[i]));
  finish(moves, circuit_.any({mismatch, overflows, is_stuck}));
  system_.fairness = {failed_};
}

void ByTransfers::clear_stopped_traces() {
  for (std::size_t side = 0; side < 2; ++side) {
    Signals latches = composition_.latches_of(sides_[side]);
    sort_unique(latches);
    // A cleared state need not be one of the model.
    for (Signal& constraint : std::span(system_.constraints).first(own_constraints_)) {
      const Signals read = circuit_.support({constraint});
      if (std::find_first_of(read.begin(), read.end(), latches.begin(), latches.end()) != read.end())
        constraint = circuit_.either(stopped_[side], constraint);
    }
    const Signal stops = system_.latch(stopped_[side]).next;
    for (const Signal latch : latches) {
      if (!std::binary_search(compared_.begin(), compared_.end(), latch))
        set_next(latch, circuit_.both(!stops, system_.latch(latch).next));
    }
  }
}

bool ByTransfers::is_latched(const AlignedGoal::Paired& paired) {
  if (paired.step.size() != 2 || moved_by(paired.step) != traces_) return false;
  Signals signals{value(paired.formula)};
  for (const Move& move : paired.step) {
    if (move.gamma.empty()) return false;
    for (const Formula member : move.gamma) signals.push_back(value(member));
  }
  return !reads_input(signals);
}

void ByTransfers::find_guards(Formulas& formulas, Formula failure, const Signals& output_transfers) {
  for (std::size_t side = 0; side < 2; ++side) {
    Signal guard = kTrue;
    for (const Formula conjunct : formulas.circuit.conjuncts(failure)) {
      if (formulas.traces(conjunct) == only(sides_[side])) guard = circuit_.both(guard, value(conjunct));
    }
    unguarded = circuit_.either(unguarded, circuit_.both(after(guard), !output_transfers[side]));
  }
}

std::vector<ByTransfers::Supply> ByTransfers::find_supplies(Circuit& logic, const AlignedGoal& goal) {
  std::map<Step, std::size_t> places;
  std::vector<Supply> supplies;
  for (const AlignedGoal::Paired& premise : goal.premises) {
    if (!is_latched(premise)) continue;
    if (places.emplace(premise.step, supplies.size()).second) supplies.push_back({changes(premise.step)});
    Supply& supply = supplies[places[premise.step]];
    supply.formula = circuit_.both(supply.formula, value(premise.formula));
    system_.require_initially(value(premise.formula));
    const Signals controls = circuit_.support(supply.input_transfers);
    for (const Formula breach : cases_of(logic, !premise.formula)) note_data(after(value(breach)), controls);
  }
  return supplies;
}

ByTransfers::Pair ByTransfers::turns(std::vector<Supply>& supplies, const Signals& output_transfers, Alone alone) {
  Pair is_blocked{kFalse, kFalse};  // It would start a segment that the other has not.
  Pair has_room{kTrue, kTrue};
  Signal fit = kTrue;  // Both can move.
  for (Supply& supply : supplies) {
    for (Signals& ahead : supply.ahead) ahead = supplies.size() > 1 ? add_counter(kRecords) : Signals{kFalse};
    for (std::size_t side = 0; side < 2; ++side) {
      const Signal goes_ahead = circuit_.both(supply.input_transfers[side], !supply.ahead[1 - side][0]);
      const Signal is_joined = circuit_.both(supply.input_transfers[1 - side], !supply.ahead[side][0]);
      is_blocked[side] = circuit_.either(is_blocked[side], goes_ahead);
      fit = circuit_.both(fit, circuit_.implies(goes_ahead, is_joined));
      has_room[side] = circuit_.both(has_room[side], circuit_.implies(goes_ahead, !supply.ahead[side].back()));
    }
  }
  Pair idles{kFalse, kFalse};
  for (std::size_t side = 0; alone != Alone::Needed && side < 2; ++side)
    idles[side] =
        circuit_.all({alone == Alone::Idle ? is_idle(side) : kTrue, !is_blocked[side], !output_transfers[side]});
  Pair moves{};
  for (std::size_t side = 0; side < 2; ++side)
    moves[side] =
        circuit_.either(idles[side], circuit_.both(!idles[1 - side], circuit_.either(!is_blocked[side], fit)));
  if (supplies.size() < 2) return moves;
  const Signal at_odds = circuit_.all({is_blocked[0], is_blocked[1], !fit});
  return {circuit_.either(moves[0], circuit_.both(at_odds, has_room[0])),
          circuit_.either(moves[1], circuit_.all({at_odds, !has_room[0], has_room[1]}))};
}

void ByTransfers::keep_premises(const Supply& supply, const Pair& moves) {
  const Pair input_transfers{circuit_.both(moves[0], supply.input_transfers[0]),
                             circuit_.both(moves[1], supply.input_transfers[1])};
  // They take an input transfer together only when neither is ahead.
  system_.require_always(
      circuit_.implies(circuit_.both(input_transfers[0], input_transfers[1]), after(supply.formula)));
  for (std::size_t side = 0; supply.ahead[0][0] != kFalse && side < 2; ++side) {
    const Signals& ahead = supply.ahead[side];
    const Signal pushes = circuit_.all(
        {input_transfers[side], !input_transfers[1 - side], !supply.ahead[1 - side][0], !stopped_[1 - side]});
    const Signal pops = circuit_.both(input_transfers[1 - side], ahead[0]);
    const auto shifted = [&](const Signals& places, std::size_t i) {
      return circuit_.choose(pops, i + 1 < kRecords ? places[i + 1] : kFalse, places[i]);
    };
    Signals fills;
    for (std::size_t i = 0; i < kRecords; ++i) {
      fills.push_back(circuit_.all({pushes, i == 0 ? kTrue : ahead[i - 1], !ahead[i]}));
      set_next(ahead[i], circuit_.either(fills[i], shifted(ahead, i)));
    }
    std::map<Signal, Signal> oldest;
    for (const Signal latch : circuit_.support({supply.formula})) {
      if (!is_latch_of(side, latch)) continue;
      Signals records(kRecords);
      for (Signal& record : records) record = composition_.add_latch(Reset::Zero, latch);
      for (std::size_t i = 0; i < kRecords; ++i)
        set_next(records[i], circuit_.choose(fills[i], after(latch), shifted(records, i)));
      oldest[latch] = records[0];
    }
    system_.require_always(circuit_.implies(pops, after_step_of(1 - side, supply.formula, oldest)));
  }
}

Signal ByTransfers::after_step_of(std::size_t side, Signal signal, const std::map<Signal, Signal>& others) {
  return Translation(circuit_, circuit_, [&](Signal latch) {
    return is_latch_of(side, latch) ? after(latch) : others.contains(latch) ? others.at(latch) : latch;
  })(signal);
}

bool ByTransfers::is_latch_of(std::size_t side, Signal latch) const {
  const Signals& latches = composition_.latches_of(sides_[side]);
  return std::find(latches.begin(), latches.end(), latch) != latches.end();
}

Signal ByTransfers::is_idle(std::size_t side) {
  Signals nexts;
  for (const Signal latch : composition_.latches_of(sides_[side])) nexts.push_back(after(latch));
  Signals stays;
  for (const Signal leaf : circuit_.support(nexts)) {
    if (system_.is_latch(leaf)) stays.push_back(circuit_.same(leaf, after(leaf)));
  }
  return circuit_.all(stays);
}

}  // namespace hs
