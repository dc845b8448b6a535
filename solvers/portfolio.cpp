#include "portfolio.hpp"

#include <string>
#include <utility>

#include "base/scheduler.hpp"

namespace hs {
namespace {

constexpr std::chrono::milliseconds kWatchInterval(4);

struct Standing {
  [[nodiscard]] bool is_over() const { return winner || error || left == 0; }

  std::mutex mutex;
  std::condition_variable changed;
  std::size_t left = 0;
  std::optional<std::size_t> winner;
  std::exception_ptr error;
  std::string obstacle = "no method applies";
  std::vector<std::shared_ptr<Scheduler::Task>> tasks;
};

void compete(const Method<bool>& method, std::size_t place, Standing& standing, const Budget& budget) {
  bool won = false;
  std::exception_ptr error;
  std::string obstacle;
  try {
    won = method.run(budget).has_value();
  } catch (const TooLarge& cause) {
    obstacle = cause.what();
  } catch (...) {
    error = std::current_exception();
  }
  const std::scoped_lock lock(standing.mutex);
  if (standing.is_over()) return;
  --standing.left;
  if (won) standing.winner = place;
  if (!obstacle.empty()) standing.obstacle = obstacle;
  standing.error = error;
  if (!standing.is_over()) return;
  // Before this core falls to one of them.
  for (auto task = standing.tasks.rbegin(); task != standing.tasks.rend(); ++task) Scheduler::current()->stop(**task);
  standing.changed.notify_one();
}

}  // namespace

std::size_t first_to_succeed(const std::vector<Method<bool>>& methods, const Budget& budget) {
  std::optional<Scheduler> own;
  Scheduler& scheduler = Scheduler::current() != nullptr ? *Scheduler::current() : own.emplace(1);
  double total = 0;
  for (const Method<bool>& method : methods) total += method.share;

  const auto standing = std::make_shared<Standing>();
  std::unique_lock lock(standing->mutex);
  for (std::size_t place = 0; place < methods.size(); ++place) {
    if (methods[place].share == 0) continue;
    ++standing->left;
    standing->tasks.push_back(scheduler.start(
        methods[place].share / total,
        [standing, place, method = methods[place]](const Budget& part) { compete(method, place, *standing, part); }));
  }
  {
    const Scheduler::Idle idle;
    while (!standing->is_over() && !budget.spent()) standing->changed.wait_for(lock, kWatchInterval);
  }
  for (const auto& task : std::exchange(standing->tasks, {})) scheduler.stop(*task);
  if (standing->error) std::rethrow_exception(standing->error);
  if (standing->winner) return *standing->winner;
  if (std::exchange(standing->left, 0) != 0) throw Interrupted();
  throw TooLarge(standing->obstacle);
}

}  // namespace hs
