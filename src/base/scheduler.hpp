#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "base/budget.hpp"
#include "base/thread.hpp"

namespace hs {

/// Shares a number of cores among tasks, each in proportion to its weight.
///
/// A task is a thread, and pauses inside the checks of its budget. So any method can be set aside and resumed without
/// being written for that.
///
/// With one core, turns are measured in counted work and every choice is made by the task that has the core. So the
/// tasks interleave alike in every run.
class Scheduler {
public:
  /// It must not throw, and must own everything that it uses, as it may wind down long after it is stopped.
  using Work = std::function<void(const Budget&)>;

  class Task {
  public:
    /// The pages of memory that it and its subtasks were the first to touch.
    [[nodiscard]] long pages_touched() const { return pages_; }
    /// True once it has let go of its memory.
    [[nodiscard]] bool has_ended() const { return state_ == State::Ended; }

  private:
    friend class Scheduler;
    friend double work_clock();
    enum class State { Ready, Running, Waiting, Stopping, Ended };

    Scheduler* scheduler_ = nullptr;
    std::shared_ptr<Task> parent_;
    Work work_;
    double weight_ = 1;
    double charge_ = 0;  ///< Its seconds over its weight. The least goes first.
    std::atomic<double> seconds_{0};
    std::atomic<long> pages_{0};
    std::atomic<State> state_{State::Ready};
    std::atomic<bool> stop_{false};
    double running_since_ = 0;
    double counted_ = 0;
    std::atomic<bool> claims_{false};
    long own_faults_ = 0;
    long peak_pages_ = 0;
    std::function<bool()> awaited_;
    std::condition_variable woken_;
    std::optional<DeepThread> thread_;
  };

  struct Entry {
    double share;  ///< For a subtask, a part of the weight of the task that starts it.
    Work work;
  };

  explicit Scheduler(std::size_t cores) : cores_(cores), free_cores_(cores) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  /// Stops every task, and waits for it.
  ~Scheduler();

  /// That of the calling task; null on any other thread.
  static Scheduler* current();
  /// How many cores the process may use.
  static std::size_t all_cores();

  /// The calling task leaves its core to others until `is_ready` or the end of its budget. `is_ready` is called from
  /// any thread under the scheduler's lock, and only tasks may make it true. Any other caller polls it.
  static void wait_until(const std::function<bool()>& is_ready, const Budget& budget);
  /// The calling task waits until the others have done this much counted work, or have none to do.
  static void give_head_start(double seconds, const Budget& budget);
  /// Whether the calling task holds, or waits for, the one resource that tasks cannot share. The holder runs on the
  /// shares of those that wait too, or else a minor task would hold up the others.
  static void claim(bool claims);

  /// From one of its tasks, this starts subtasks.
  std::vector<std::shared_ptr<Task>> start(std::vector<Entry> entries);
  /// Spends the budgets of the tasks and of their subtasks. One that has not begun never will.
  void stop(const std::vector<std::shared_ptr<Task>>& tasks);
  /// True if a task cannot get a thread, and none that runs could make room for it.
  [[nodiscard]] bool is_starved();
  /// The seconds of work of all tasks so far, over the number of cores.
  [[nodiscard]] double seconds() const { return seconds_; }

private:
  friend double work_clock();

  void run(Task& task);
  [[nodiscard]] double now() const;
  void account(Task& task);
  void mark_stopped(Task& task);
  /// With `has_thread`, only among those that have begun.
  [[nodiscard]] Task* next_task(bool has_thread) const;
  bool give_thread(Task& task);
  void dispatch();
  void leave_core(Task& task, Task::State state);

  std::mutex mutex_;
  std::size_t cores_;
  std::size_t free_cores_;
  std::atomic<double> seconds_{0};
  double counted_ = 0;
  long peak_pages_ = 0;  ///< Of the process, when last seen.
  bool closing_ = false;
  std::list<std::shared_ptr<Task>> tasks_;
};

}  // namespace hs
