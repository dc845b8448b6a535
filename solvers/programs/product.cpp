// A product program (Barthe, Crespo and Kunz, 2011) for any body. The goal splits at the start into threads, one for
// each kind of step. A thread waits until each run has reached the position that its step asks for, and then unfolds.
//
// It misses no traces that meet the goal, for three reasons. What cannot be followed is dropped, which only weakens the
// goal. Whether a segment is the last is a prophecy, and the true one is among the edges. And the threads are served in
// turn, so under the true prophecies each one takes infinitely many steps, or ends.
//
// With alternation the inner traces have threads too, of demands, and to drop one of those is to fail. Their steps are
// deterministic, and the prophecies speak only of outer traces, so a choice of inner inputs makes one witness for them.

#include "programs/product.hpp"

#include <algorithm>

#include "programs/threads.hpp"

namespace hs::programs {
namespace {

using Action = Product::Action;
using SlotStatus = Slot::Status;

constexpr std::size_t kMostPlaces = 30'000;
constexpr std::size_t kMostThreads = 4;
/// A thread has a mark for its steps, and one for each until. The marks after those of the threads are for fairness.
constexpr std::size_t kMarksPerThread = 12;
constexpr std::size_t kFirstFairMark = kMostThreads * kMarksPerThread;

constexpr Marks marks_of_thread(std::size_t thread) { return all_ones(kMarksPerThread) << thread * kMarksPerThread; }

class ProductBuilder : ThreadRules {
public:
  ProductBuilder(Runs& runs, const Alignment& alignment)
      : ThreadRules(runs), terms_(runs.terms), formulas_(runs.query.formulas), alignment_(alignment) {
    std::size_t used = kFirstFairMark;
    for (const Program& program : runs.programs)
      first_fair_mark_.push_back(std::exchange(used, used + program.fairness));
    if (used >= 64) throw TooLarge("there are too many conditions of fairness");
  }

  Product run(const Budget& budget) {
    Control start{std::vector<Cursor>(runs_.size())};
    const auto add_thread = [&](Formula f, bool is_demand) {
      start.threads.push_back({{f}, std::vector<Slot>(runs_.size(), {SlotStatus::Here}), is_demand, true});
    };
    add_thread(runs_.premise, false);
    start.has_failed = runs_.query.blocks() == 1;
    if (!start.has_failed) add_thread(runs_.demand, true);
    number_of(start);
    for (node_ = 0; node_ < controls_.size(); ++node_) {
      if (node_ % 16 == 0) budget.check();
      const Action action = add_edges(*controls_[node_]);
      product_.places[node_].action = action;
    }
    return std::move(product_);
  }

private:
  std::uint32_t number_of(Control next) {
    for (std::size_t place = 0; place < runs_.size(); ++place) {
      std::uint32_t tracked = 0;
      for (const Thread& thread : next.threads) tracked |= thread.is_alive() ? 1U << thread.slots[place].gamma : 0;
      next.cursors[place].promised &= tracked;
    }
    for (std::size_t tried = 0; tried < next.threads.size() && !needs_turn(next, next.threads[next.served]); ++tried)
      next.served = (next.served + 1) % next.threads.size();
    const auto [entry, is_new] = numbers_.try_emplace(std::move(next), controls_.size());
    count_work(1500);
    if (!is_new) return entry->second;
    if (controls_.size() == kMostPlaces) throw TooLarge("the product of the programs has too much control");
    const Control& added = *controls_.emplace_back(&entry->first);
    std::size_t lead = 0;
    for (const Thread& thread : added.threads) lead += std::popcount(thread.where(std::mem_fn(&Slot::is_filled)));
    product_.places.push_back({locations_of(added), Action::Decide, added.was_chosen, lead, added.has_failed});
    return entry->second;
  }

  static std::vector<std::uint32_t> locations_of(const Control& now) {
    std::vector<std::uint32_t> locations;
    for (const Cursor& cursor : now.cursors) locations.push_back(cursor.location);
    return locations;
  }

  // Edges. Until a demand has failed, a run is accepting if the inner traces move and move, and never get anywhere.

  void add_edge(Control next, FlowEdge edge = {}, bool was_chosen = false) {
    if (std::find(edge.guard.begin(), edge.guard.end(), kNo) != edge.guard.end()) return;
    const Control& now = *controls_[node_];
    if (now.has_failed) {
      Marks open = 0;
      const TraceSet moving = moving_for_ever(now);
      for (std::size_t i = 0; i < now.threads.size(); ++i) open |= now.threads[i].is_alive() ? marks_of_thread(i) : 0;
      for (std::size_t place = 0; place < runs_.size(); ++place) {
        if (contains(moving, place))
          open |= ((Marks{1} << runs_.programs[place].fairness) - 1) << first_fair_mark_[place];
      }
      edge.met |= ~open;
    }
    next.was_chosen = was_chosen;
    edge.source = node_;
    edge.target = number_of(std::move(next));
    product_.edges.push_back(std::move(edge));
  }

  Action add_edges(const Control& now) {
    for (std::size_t place = 0; place < runs_.size(); ++place) {
      if (now.cursors[place].location == 0 && !(now.has_failed && runs_.is_inner(place))) return enter(now, place);
    }
    for (std::size_t thread = 0; thread < now.threads.size(); ++thread) {
      if (now.threads[thread].is_alive() && now.threads[thread].awaited() == 0) return unfold(now, thread);
    }
    const auto is_demand = [](const Thread& thread) { return thread.is_demand; };
    if (!now.has_failed && std::none_of(now.threads.begin(), now.threads.end(), is_demand)) return Action::Decide;
    if (prophesy(now)) return Action::Decide;
    for (std::size_t place = 0; place < runs_.size(); ++place) {
      if (now.cursors[place].rounds > 0) return move(now, place);
    }
    return schedule(now);
  }

  void add_stuck(const Control& now, std::size_t place) {
    Control next = now;
    fail(next);
    add_edge(std::move(next), {0, 0, {terms_.invert(location(now, place).allowed)}});
  }

  Action enter(const Control& now, std::size_t place) {
    for (const std::size_t edge : location(now, place).leaving) {
      Control next = now;
      next.cursors[place].location = runs_.programs[place].edges[edge].target;
      add_edge(std::move(next), runs_.programs[place].edges[edge]);
    }
    if (runs_.is_inner(place)) add_stuck(now, place);
    return runs_.is_inner(place) ? Action::MoveInner : Action::MoveOuter;
  }

  Marks mark_of(Formula until, std::size_t thread) {
    const std::size_t place = untils_.try_emplace(until, untils_.size() + 1).first->second;
    if (place >= kMarksPerThread) throw TooLarge("the formula has too many eventualities");
    return Marks{1} << (thread * kMarksPerThread + place);
  }

  /// Gives each group a thread, as far as there are any, and returns what this one keeps. Nothing if a demand is lost.
  std::optional<Signals> follow(Control& next, std::size_t thread, const Signals& later) {
    Signals kept;
    const Thread old = std::exchange(next.threads[thread], {});
    for (const Group& group : grouped(formulas_, later)) {
      Thread heir = old;
      const bool is_first = !next.threads[thread].is_alive();
      const bool has_room = is_first || (old.is_new && next.threads.size() < kMostThreads);
      if (has_room && aim(heir, group)) {
        (is_first ? next.threads[thread] : next.threads.emplace_back()) = std::move(heir);
        if (is_first) kept = group.members;
      } else if (old.is_demand) {
        return std::nullopt;
      }
    }
    return old.is_demand && leaves_a_witness_open(next) ? std::nullopt : std::optional(kept);
  }

  Action unfold(const Control& now, std::size_t thread) {
    const Thread& own = now.threads[thread];
    Assignment positions;
    for (std::size_t place = 0; place < runs_.size(); ++place) {
      const Slot& slot = own.slots[place];
      const bool is_held = slot.status == SlotStatus::Held;
      positions.merge(
          Assignment(is_held ? runs_.programs[place].locations[slot.location].control : location(now, place).control));
      if (is_held) positions.merge(Assignment(runs_.copies(thread, place)));
    }
    Substitution there(terms_, positions);
    const auto condition = [&](Formula f) { return there(runs_.words->lifting().bit(f)); };
    Term is_unmet = kYes;
    for (const Expansion& way : expand(terms_, formulas_, own.obligations, condition)) {
      Control next = now;
      const std::optional<Signals> kept = follow(next, thread, way.later);
      if (!kept) continue;
      FlowEdge edge{0, 0, way.conditions};
      if (own.is_demand) {
        terms_.add_conjuncts(is_unmet, edge.guard);
        is_unmet = terms_.both(is_unmet, terms_.invert(terms_.all(way.conditions)));
      }
      const bool is_delay = own.is_demand && !way.postponed.empty();
      edge.met = now.has_failed ? marks_of_thread(thread) : is_delay ? kAllMarks : 0;
      for (const Formula until : way.postponed) {
        if (now.has_failed && std::count(kept->begin(), kept->end(), until) > 0) edge.met &= ~mark_of(until, thread);
      }
      if (thread == now.served && !is_delay) {
        next.served = (thread + 1) % next.threads.size();
        edge.is_progress = !now.has_failed;
      }
      add_edge(std::move(next), std::move(edge));
    }
    if (!own.is_demand) return Action::Decide;
    Control next = now;
    fail(next);
    add_edge(std::move(next), {0, 0, {is_unmet}});
    return Action::Demand;
  }

  bool prophesy(const Control& now) {
    for (std::size_t place = 0; place < runs_.size(); ++place) {
      const Cursor& cursor = now.cursors[place];
      for (const Thread& thread : now.threads) {
        const std::size_t gamma = thread.is_alive() ? thread.slots[place].gamma : 0;
        if (gamma == 0 || contains(cursor.last | cursor.promised, gamma)) continue;
        const Segments& segments = runs_.segments[place][gamma];
        const bool can_change = segments.can_change[cursor.location];
        const bool can_stay = segments.can_stay[cursor.location];
        const bool claims = !can_change || (can_stay && claims_last(now, thread));
        for (const bool is_last : {false, true}) {
          if (runs_.is_inner(place) ? is_last != claims : is_last ? !can_stay : !can_change) continue;
          Control next = now;
          (is_last ? next.cursors[place].last : next.cursors[place].promised) |= 1U << gamma;
          add_edge(std::move(next));
        }
        return true;
      }
    }
    return false;
  }

  Action schedule(const Control& now) {
    const Thread& served = now.threads[now.served];
    if (!served.is_alive()) {
      // Nothing waits for these runs, so an alignment could starve one, and its fairness would never be met.
      Control next = now;
      for (std::size_t place = 0; place < runs_.size(); ++place)
        next.cursors[place].rounds = contains(moving_for_ever(now), place) ? 1 : 0;
      product_.places[node_].is_between_turns = true;
      add_edge(std::move(next));
      return Action::Decide;
    }
    const TraceSet free = free_runs(now);
    if (free == 0) {
      Control next = now;
      const std::size_t place = std::countr_zero(served.awaited());
      if (worth(served) < worth(*blocker(now, place))) {
        drop(next, now.served);
      } else {
        next.cursors[place].rounds = 1;
        next.cursors[place].is_forced = true;
      }
      add_edge(std::move(next));
      return Action::Decide;
    }
    // A cut point after a choice by keys splits the invariant by their order.
    const bool is_by_data = !alignment_.keys.empty();
    product_.places[node_].is_between_turns = !is_by_data;
    for (const Alignment::Turn& turn : alignment_.turns(runs_, free, locations_of(now))) {
      Control next = now;
      for (std::size_t place = 0; place < runs_.size(); ++place) next.cursors[place].rounds = turn.rounds[place];
      add_edge(std::move(next), {0, 0, turn.guard}, is_by_data);
    }
    return Action::Decide;
  }

  /// The run takes an edge, on which just these stutter sets change.
  void add_move(const Control& now, std::size_t place, FlowEdge edge, std::uint32_t changed) {
    const Cursor& before = now.cursors[place];
    Control next = now;
    Cursor& cursor = next.cursors[place];
    cursor.location = edge.target;
    cursor.promised &= ~changed;
    const Program::Location& reached = location(next, place);
    const bool leaves_loop = reached.loop != location(now, place).loop;
    if (reached.is_head || before.is_forced) cursor.rounds = leaves_loop ? 0 : cursor.rounds - 1;
    cursor.is_forced = false;
    for (std::size_t thread = 0; thread < next.threads.size(); ++thread) {
      if (!next.threads[thread].is_alive()) continue;
      Slot& slot = next.threads[thread].slots[place];
      const bool arrives = slot.gamma == 0 || contains(before.last | changed, slot.gamma);
      if (slot.status == SlotStatus::Awaited && arrives) {
        slot.status = SlotStatus::Here;
        if (thread == now.served || next.threads[thread].relates()) cursor.rounds = 0;
      } else if (slot.is_filled() && arrives) {
        drop(next, thread);
      } else if (slot.status == SlotStatus::Here) {
        slot = {SlotStatus::Held, slot.stays, slot.gamma, before.location};
        for (const auto& [word, copy] : runs_.copies(thread, place)) edge.update[copy] = word;
      }
    }
    if ((before.last & changed) != 0 && !runs_.is_inner(place)) return;
    if ((before.last & changed) != 0) fail(next);
    edge.met = now.has_failed ? edge.met << first_fair_mark_[place] : runs_.is_inner(place) ? kAllMarks : 0;
    add_edge(std::move(next), std::move(edge));
  }

  Action move(const Control& now, std::size_t place) {
    const Cursor& cursor = now.cursors[place];
    if (!cursor.is_forced && blocker(now, place) != nullptr) {
      Control next = now;
      next.cursors[place].rounds = 0;
      add_edge(std::move(next));
      return Action::Decide;
    }
    for (const std::size_t edge : location(now, place).leaving) {
      std::vector<std::pair<FlowEdge, std::uint32_t>> cases{{runs_.programs[place].edges[edge], 0}};
      for (std::size_t gamma = 1; gamma < runs_.segments[place].size(); ++gamma) {
        if (!contains(cursor.last | cursor.promised, gamma)) continue;
        const Term changes = runs_.segments[place][gamma].changes[edge];
        for (std::size_t i = 0, count = cases.size(); i < count; ++i) {
          cases.emplace_back(cases[i].first, cases[i].second | 1U << gamma);
          terms_.add_conjuncts(changes, cases.back().first.guard);
          terms_.add_conjuncts(terms_.invert(changes), cases[i].first.guard);
        }
        std::erase_if(cases, [](const auto& one) { return !one.first.guard.empty() && one.first.guard.back() == kNo; });
      }
      for (auto& [own, changed] : cases) add_move(now, place, std::move(own), changed);
    }
    if (runs_.is_inner(place)) add_stuck(now, place);
    return runs_.is_inner(place) ? Action::MoveInner : Action::MoveOuter;
  }

  Terms& terms_;
  const Formulas& formulas_;
  const Alignment& alignment_;
  std::vector<std::size_t> first_fair_mark_;
  std::map<Formula, std::size_t> untils_;
  std::map<Control, std::uint32_t> numbers_;
  std::vector<const Control*> controls_;
  std::uint32_t node_ = 0;  ///< The one whose edges are being added.
  Product product_;
};

}  // namespace

Product Product::of(Runs& runs, const Alignment& alignment, const Budget& budget) {
  return ProductBuilder(runs, alignment).run(budget);
}

std::vector<EdgeSet> edges_leaving(const Product& product) {
  std::vector<EdgeSet> leaving(product.places.size());
  for (std::size_t edge = 0; edge < product.edges.size(); ++edge) leaving[product.edges[edge].source].push_back(edge);
  return leaving;
}

}  // namespace hs::programs
