#include "base/scheduler.hpp"

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "base/work.hpp"

namespace hs {
namespace {

constexpr double kQuantum = 0.004;
/// So that a loop which counts nothing still uses up its turn.
constexpr std::uint64_t kWorkPerCheck = 200;
constexpr std::chrono::microseconds kPollInterval(500);
constexpr std::chrono::milliseconds kRecheckInterval(50);
constexpr long kPagesPerHugePage = 512;
constexpr long kKibibytesPerPage = 4;

thread_local Scheduler::Task* running = nullptr;

double wall_clock() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

double work_clock() {
  Scheduler::Task* task = running;
  if (task == nullptr) return wall_clock();
  Scheduler& scheduler = *task->scheduler_;
  count_work(kWorkPerCheck);
  const double open = scheduler.now() - task->running_since_;
  if (open < kQuantum) return task->seconds_ + open;

  std::unique_lock lock(scheduler.mutex_);
  scheduler.account(*task);
  scheduler.leave_core(*task, Scheduler::Task::State::Ready);
  task->woken_.wait(lock, [task] { return task->state_ != Scheduler::Task::State::Ready; });
  task->running_since_ = scheduler.now();
  return task->seconds_;
}

void Scheduler::wait_until(const std::function<bool()>& is_ready, const Budget& budget) {
  if (running == nullptr) {
    while (!is_ready() && !budget.spent()) std::this_thread::sleep_for(kPollInterval);
    return;
  }
  Task& task = *running;
  Scheduler& scheduler = *task.scheduler_;
  std::unique_lock lock(scheduler.mutex_);
  scheduler.account(task);
  task.awaited_ = [&] { return task.seconds_ >= budget.deadline() || is_ready(); };
  scheduler.leave_core(task, Task::State::Waiting);
  // It may wait for a task of another scheduler, which tells this one nothing.
  while (!task.woken_.wait_for(lock, kRecheckInterval, [&] { return task.state_ != Task::State::Waiting; }))
    scheduler.dispatch();
  task.awaited_ = nullptr;
  task.running_since_ = scheduler.now();
}

void Scheduler::give_head_start(double seconds, const Budget& budget) {
  if (running == nullptr) return;
  const Scheduler& scheduler = *running->scheduler_;
  const auto has_work = [](const std::shared_ptr<Task>& task) {
    return task->state_ == Task::State::Ready || task->state_ == Task::State::Running;
  };
  std::optional<double> end;
  wait_until(
      [&] {
        end = end.value_or(scheduler.counted_ + seconds);
        return scheduler.counted_ >= end || std::none_of(scheduler.tasks_.begin(), scheduler.tasks_.end(), has_work);
      },
      budget);
  budget.check();
}

void Scheduler::claim(bool claims) {
  if (running != nullptr) running->claims_ = claims;
}

Scheduler::~Scheduler() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    for (const std::shared_ptr<Task>& task : tasks_) mark_stopped(*task);
  }
  for (const std::shared_ptr<Task>& task : tasks_) task->thread_.reset();
}

double Scheduler::now() const { return cores_ == 1 ? counted_seconds() : wall_clock(); }

Scheduler* Scheduler::current() { return running == nullptr ? nullptr : running->scheduler_; }

std::size_t Scheduler::all_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::vector<std::shared_ptr<Scheduler::Task>> Scheduler::start(std::vector<Entry> entries) {
  const std::scoped_lock lock(mutex_);
  if (closing_ || (running != nullptr && running->stop_)) throw Interrupted();
  std::shared_ptr<Task> parent;
  for (auto other = tasks_.begin(); other != tasks_.end();) {
    if (other->get() == running) parent = *other;
    if ((*other)->has_ended()) (*other)->thread_.reset();
    other = (*other)->has_ended() ? tasks_.erase(other) : std::next(other);
  }
  std::vector<std::shared_ptr<Task>> started;
  for (Entry& entry : entries) {
    Task& task = *started.emplace_back(tasks_.emplace_back(std::make_shared<Task>()));
    task.scheduler_ = this;
    task.parent_ = parent;
    task.work_ = std::move(entry.work);
    task.weight_ = entry.share * (parent ? parent->weight_ : 1);
    task.charge_ = parent ? parent->charge_ : 0;
  }
  dispatch();
  return started;
}

void Scheduler::stop(const std::vector<std::shared_ptr<Task>>& tasks) {
  const std::scoped_lock lock(mutex_);
  for (const std::shared_ptr<Task>& task : tasks) mark_stopped(*task);
  dispatch();
}

// It winds down without a core, so that no answer waits for memory to be freed.
void Scheduler::mark_stopped(Task& task) {
  if (task.stop_) return;
  if (&task == running) account(task);
  task.stop_ = true;
  for (const std::shared_ptr<Task>& other : tasks_) {
    if (other->parent_.get() == &task) mark_stopped(*other);
  }
  if (!task.thread_) {
    task.state_ = Task::State::Ended;
    task.work_ = nullptr;
  } else if (!task.has_ended()) {
    if (task.state_.exchange(Task::State::Stopping) == Task::State::Running) ++free_cores_;
    task.woken_.notify_one();
  }
}

void Scheduler::run(Task& task) {
  running = &task;
  task.running_since_ = now();
  std::exchange(task.work_, nullptr)(Budget(task.stop_));
  const std::scoped_lock lock(mutex_);
  account(task);
  // What a method no longer needs stays with the others of its race, and with their subtasks.
  const auto is_heir = [&](const Task* other) {
    while (other != nullptr && other->parent_ != task.parent_) other = other->parent_.get();
    return task.parent_ && other != nullptr && other != &task && !other->has_ended() && !other->stop_;
  };
  double heirs = 0;
  for (const std::shared_ptr<Task>& other : tasks_)
    heirs += other->parent_ == task.parent_ && is_heir(other.get()) ? other->weight_ : 0;
  for (const std::shared_ptr<Task>& other : tasks_) {
    if (!task.stop_ && heirs > 0 && is_heir(other.get())) other->weight_ *= 1 + task.weight_ / heirs;
  }
  leave_core(task, Task::State::Ended);
}

void Scheduler::account(Task& task) {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  // A fault may bring a huge page, and then shows in the growth of the process.
  const long faults = usage.ru_minflt - std::exchange(task.own_faults_, usage.ru_minflt);
  const long peak = usage.ru_maxrss / kKibibytesPerPage;
  const long pages = std::clamp(peak - std::exchange(task.peak_pages_, peak), faults, faults * kPagesPerHugePage);
  const double time = now();
  const double seconds = time - std::exchange(task.running_since_, time);
  peak_pages_ = peak;
  if (task.stop_) return;
  seconds_ += seconds / static_cast<double>(cores_);
  counted_ += counted_seconds() - std::exchange(task.counted_, counted_seconds());
  std::vector<Task*> payers{&task};
  double weight = task.weight_;
  for (auto other = tasks_.begin(); task.claims_ && other != tasks_.end(); ++other) {
    if ((*other)->state_ == Task::State::Waiting && (*other)->claims_)
      weight += payers.emplace_back(other->get())->weight_;
  }
  for (Task* payer : payers) payer->charge_ += seconds / weight;
  for (Task* charged = &task; charged != nullptr; charged = charged->parent_.get()) {
    charged->seconds_ += seconds;
    charged->charge_ += charged == &task ? 0 : seconds / charged->weight_;
    charged->pages_ += pages;
  }
}

void Scheduler::leave_core(Task& task, Task::State state) {
  const bool winds_down = task.stop_ && state != Task::State::Ended;
  if (task.state_.exchange(winds_down ? Task::State::Stopping : state) == Task::State::Running) ++free_cores_;
  dispatch();
}

// One that has waited goes first: what it waited for is often an answer that only needs passing on.
Scheduler::Task* Scheduler::next_task(bool has_thread) const {
  Task* next = nullptr;
  for (const std::shared_ptr<Task>& task : tasks_) {
    if (task->state_ == Task::State::Waiting && task->awaited_()) return task.get();
    if (has_thread && !task->thread_) continue;
    if (task->state_ == Task::State::Ready && (next == nullptr || task->charge_ < next->charge_)) next = task.get();
  }
  return next;
}

// Under a cap on the address space there may be no room for another stack. The task then waits until there is.
bool Scheduler::give_thread(Task& task) {
  try {
    task.thread_.emplace([this, &task] { run(task); });
    return true;
  } catch (const std::bad_alloc&) {
    for (const std::shared_ptr<Task>& other : tasks_) {
      if (other->has_ended() && other.get() != running) other->thread_.reset();
    }
    return false;
  }
}

bool Scheduler::is_starved() {
  const std::scoped_lock lock(mutex_);
  if (free_cores_ < cores_ ||
      std::any_of(tasks_.begin(), tasks_.end(), [](const auto& task) { return task->state_ == Task::State::Stopping; }))
    return false;
  // The first try frees the stacks of the tasks that have ended.
  dispatch();
  dispatch();
  return free_cores_ == cores_ && next_task(false) != nullptr;
}

void Scheduler::dispatch() {
  while (free_cores_ > 0 && !closing_) {
    Task* next = next_task(false);
    if (next != nullptr && !next->thread_ && !give_thread(*next)) next = next_task(true);
    if (next == nullptr) return;
    --free_cores_;
    next->peak_pages_ = peak_pages_;
    next->state_ = Task::State::Running;
    next->woken_.notify_one();
  }
}

}  // namespace hs
