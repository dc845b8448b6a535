// A run may go on while a thread still needs its position, but not into the next segment. The threads are served in
// turn: the runs that the served one awaits move, and where another thread holds them back, the runs that this one
// awaits.

#include "programs/threads.hpp"

#include <algorithm>

namespace hs::programs {

const Program::Location& ThreadRules::location(const Control& now, std::size_t place) const {
  return runs_.programs[place].locations[now.cursors[place].location];
}

bool ThreadRules::is_on_trial(const Control& now, std::size_t place) const {
  const Cursor& cursor = now.cursors[place];
  if (now.has_failed && runs_.is_inner(place)) return false;
  if (!runs_.programs[place].is_total()) return true;
  for (std::size_t gamma = 1; gamma < runs_.segments[place].size(); ++gamma) {
    if (contains(cursor.last, gamma) && runs_.segments[place][gamma].can_change[cursor.location]) return true;
  }
  return false;
}

TraceSet ThreadRules::moving_for_ever(const Control& now) const {
  TraceSet moved = 0;
  for (const Thread& thread : now.threads) moved |= thread.moved();
  const bool has_ended = std::none_of(now.threads.begin(), now.threads.end(), std::mem_fn(&Thread::is_alive));
  for (std::size_t place = 0; has_ended && place < runs_.size(); ++place)
    moved |= TraceSet{is_on_trial(now, place)} << place;
  return moved;
}

const Thread* ThreadRules::blocker(const Control& now, std::size_t place) const {
  const EdgeSet& leaving = location(now, place).leaving;
  for (const Thread& thread : now.threads) {
    if (!thread.is_alive() || !thread.slots[place].is_filled()) continue;
    const std::size_t gamma = thread.slots[place].gamma;
    const auto may_change = [&](std::size_t edge) { return runs_.segments[place][gamma].changes[edge] != kNo; };
    if (gamma == 0 || contains(now.cursors[place].last, gamma) ||
        std::any_of(leaving.begin(), leaving.end(), may_change))
      return &thread;
  }
  return nullptr;
}

TraceSet ThreadRules::unblocked(const Control& now, TraceSet set) const {
  for (std::size_t place = 0; place < runs_.size(); ++place) {
    if (contains(set, place) && blocker(now, place) != nullptr) set &= ~only(trace_var(place));
  }
  return set;
}

int ThreadRules::worth(const Thread& thread) const {
  const auto is_eventuality = [&](Formula f) { return runs_.query.formulas.is(f, Atom::Kind::Until) && !f.negated(); };
  if (thread.is_demand || !thread.relates()) return thread.is_demand ? 3 : 0;
  return std::any_of(thread.obligations.begin(), thread.obligations.end(), is_eventuality) ? 2 : 1;
}

bool ThreadRules::needs_turn(const Control& now, const Thread& thread) {
  const auto carries = [&](const Thread& other) { return other.relates() && (other.moved() & thread.moved()) != 0; };
  return thread.is_alive() &&
         (thread.is_demand || thread.relates() || std::none_of(now.threads.begin(), now.threads.end(), carries));
}

bool ThreadRules::claims_last(const Control& now, const Thread& thread) const {
  const TraceSet outer = thread.moved() & runs_.query.outer();
  for (std::size_t place = 0; place < runs_.size(); ++place) {
    if (contains(outer, place) && !contains(now.cursors[place].last, thread.slots[place].gamma)) return false;
  }
  return outer != 0;
}

TraceSet ThreadRules::free_runs(const Control& now) const {
  const Thread& served = now.threads[now.served];

  // Outer traces go ahead, so that the inner ones know what to answer.
  TraceSet ahead = 0;
  for (const Thread& thread : now.threads)
    ahead |= (thread.awaited() & ~runs_.query.outer()) != 0 ? thread.awaited() & runs_.query.outer() : 0;
  if (const TraceSet free = unblocked(now, ahead)) return free;
  if (const TraceSet free = unblocked(now, served.awaited())) return free;
  const std::size_t place = std::countr_zero(served.awaited());
  const Thread& other = *blocker(now, place);
  return other.slots[place].stays ? 0 : unblocked(now, other.awaited());
}

void ThreadRules::fail(Control& next) const {
  next.has_failed = true;
  for (Thread& thread : next.threads) {
    if (thread.is_demand) thread = {};
  }
  for (std::size_t place = runs_.query.outer_size(); place < runs_.size(); ++place)
    next.cursors[place] = {next.cursors[place].location};
}

void ThreadRules::drop(Control& next, std::size_t thread) const {
  next.threads[thread].is_demand ? fail(next) : void(next.threads[thread] = {});
}

bool ThreadRules::aim(Thread& thread, const Group& group) {
  thread.obligations = group.after;
  thread.is_new = false;
  for (std::size_t place = 0; place < runs_.size(); ++place) {
    Slot& slot = thread.slots[place];
    if (!contains(group.mentioned, place)) slot = {};
    slot.stays = slot.is_filled();
    if (slot.status == Slot::Status::Here && !contains(moved_by(group.step), place)) slot.gamma = 0;
  }
  for (const Move& move : group.step) {
    Slot& slot = thread.slots[place_of(move.trace)];
    const std::optional<std::size_t> gamma = runs_.stutter_set(move);
    if (!gamma || !slot.is_filled() || (slot.status == Slot::Status::Held && slot.gamma != gamma)) return false;
    slot = {Slot::Status::Awaited, false, static_cast<std::uint8_t>(*gamma)};
  }
  return true;
}

bool ThreadRules::leaves_a_witness_open(const Control& next) const {
  TraceSet moved = 0;
  for (const Thread& thread : next.threads) moved |= thread.is_demand ? thread.moved() : 0;
  for (std::size_t place = runs_.query.outer_size(); place < runs_.size(); ++place) {
    if (!contains(moved, place) && is_on_trial(next, place)) return true;
  }
  return false;
}

}  // namespace hs::programs
