#pragma once

#include <bit>
#include <compare>

#include "programs/runs.hpp"
#include "programs/tableau.hpp"

// NOLINTBEGIN(modernize-use-nullptr)
namespace hs::programs {

/// One trace's position in a thread.
struct Slot {
  enum class Status : std::uint8_t {
    Absent,
    Awaited,  ///< The run is on its way there.
    Here,
    Held,  ///< The run has gone on, but not yet into the next segment. Copies keep its data.
  };

  auto operator<=>(const Slot&) const = default;
  [[nodiscard]] bool is_filled() const { return status == Status::Here || status == Status::Held; }

  Status status = Status::Absent;
  bool stays = false;  ///< The step leaves it out.
  std::uint8_t gamma = 0;
  std::uint32_t location = 0;  ///< While it is held.
};

/// Obligations on one tuple of positions, which take their steps together. It has ended once there are none.
struct Thread {
  auto operator<=>(const Thread&) const = default;
  [[nodiscard]] bool is_alive() const { return !obligations.empty(); }
  template <class Test>
  [[nodiscard]] TraceSet where(Test test) const {
    TraceSet set = 0;
    for (std::size_t place = 0; place < slots.size(); ++place) set |= TraceSet{test(slots[place])} << place;
    return set;
  }
  [[nodiscard]] TraceSet awaited() const {
    return where([](const Slot& slot) { return slot.status == Slot::Status::Awaited; });
  }
  [[nodiscard]] TraceSet moved() const {
    return where([](const Slot& slot) { return slot.status != Slot::Status::Absent && !slot.stays; });
  }
  [[nodiscard]] bool relates() const {
    return std::popcount(where([](const Slot& slot) { return slot.status != Slot::Status::Absent; })) > 1;
  }

  Signals obligations{};
  std::vector<Slot> slots{};
  bool is_demand = false;
  bool is_new = false;  ///< At the start it may split into several.
};

/// How far one run has come.
struct Cursor {
  auto operator<=>(const Cursor&) const = default;

  std::uint32_t location = 0;
  /// Prophecies, with a bit for each stutter set: its segment is the last, or another will come.
  std::uint32_t last = 0;
  std::uint32_t promised = 0;
  std::uint8_t rounds = 0;  ///< Left in its turn.
  bool is_forced = false;   ///< It takes one step, even if a thread is lost by that.
};

/// The control of a product.
struct Control {
  auto operator<=>(const Control&) const = default;

  std::vector<Cursor> cursors{};
  std::vector<Thread> threads{};
  std::uint8_t served = 0;  ///< The thread whose traces move.
  bool was_chosen = false;  ///< The data have just chosen this turn.
  bool has_failed = false;  ///< The inner traces have missed a demand, or there are none.
};

/// Which runs a control lets move, and what becomes of its threads.
class ThreadRules {
public:
  explicit ThreadRules(Runs& runs) : runs_(runs) {}

  [[nodiscard]] const Program::Location& location(const Control& now, std::size_t place) const;
  /// Whether it may yet turn out to be no trace, or its prophecy of a last segment to be wrong.
  [[nodiscard]] bool is_on_trial(const Control& now, std::size_t place) const;
  /// Once no thread is left, the runs that are on trial go on.
  [[nodiscard]] TraceSet moving_for_ever(const Control& now) const;
  /// The first thread whose position the run's next step may lose.
  [[nodiscard]] const Thread* blocker(const Control& now, std::size_t place) const;
  [[nodiscard]] TraceSet unblocked(const Control& now, TraceSet set) const;
  /// Of two threads that are in each other's way, the one with less is dropped.
  [[nodiscard]] int worth(const Thread& thread) const;
  /// A thread on one outer trace needs no turn while another makes that trace move.
  [[nodiscard]] static bool needs_turn(const Control& now, const Thread& thread);
  /// An inner trace has no prophecy. It claims a last segment where the outer ones have theirs, and is held to that.
  [[nodiscard]] bool claims_last(const Control& now, const Thread& thread) const;
  /// The runs whose turn it is; none if the served thread and another are in each other's way.
  [[nodiscard]] TraceSet free_runs(const Control& now) const;
  void fail(Control& next) const;
  void drop(Control& next, std::size_t thread) const;
  /// False if the thread cannot follow that step from where it is.
  bool aim(Thread& thread, const Group& group);
  /// An inner trace that no demand moves must be able to go on by itself.
  [[nodiscard]] bool leaves_a_witness_open(const Control& next) const;

protected:
  Runs& runs_;
};

}  // namespace hs::programs
// NOLINTEND(modernize-use-nullptr)
