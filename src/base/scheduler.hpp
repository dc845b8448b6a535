#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>

#include "base/budget.hpp"
#include "base/thread.hpp"

namespace hs {

/// Shares a number of cores among tasks, each in proportion to its weight.
///
/// A task is a thread, and pauses inside the checks of its budget. So any method can be set aside and resumed without
/// being written for that.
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
    enum class State { Ready, Running, Idle, Stopping, Ended };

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
    long own_pages_ = 0;
    bool is_idle_ = false;
    std::condition_variable woken_;
    std::optional<DeepThread> thread_;
  };

  /// While this lives, the calling task leaves its core to others. It may do little but wait.
  class Idle {
  public:
    Idle();
    Idle(const Idle&) = delete;
    Idle& operator=(const Idle&) = delete;
    ~Idle();
  };

  explicit Scheduler(std::size_t cores) : free_cores_(cores) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  /// Stops every task, and waits for it.
  ~Scheduler();

  /// That of the calling task; null on any other thread.
  static Scheduler* current();
  /// How many cores the process may use.
  static std::size_t all_cores();

  /// From one of its tasks, this starts a subtask, and `share` is a part of the caller's weight.
  std::shared_ptr<Task> start(double share, Work work);
  /// Spends the task's budget. One that has not begun never will.
  void stop(Task& task);

private:
  friend double work_clock();

  void run(Task& task);
  static void account(Task& task);
  void dispatch();
  void leave_core(Task& task, Task::State state);

  std::mutex mutex_;
  std::size_t free_cores_;
  bool closing_ = false;
  std::list<std::shared_ptr<Task>> tasks_;
};

}  // namespace hs
