#include "methods/portfolio.hpp"

#include <string>
#include <utility>

#include "base/scheduler.hpp"

namespace hs {
namespace {

struct Standing {
  std::mutex mutex;
  std::atomic<bool> is_over{false};
  std::size_t left = 0;
  std::optional<std::size_t> winner;
  std::exception_ptr error;
  std::string obstacle = "every method that applies has given up";
  std::vector<std::shared_ptr<Scheduler::Task>> tasks;
};

void compete(const Contender<bool>& method, std::size_t place, Standing& standing, const Budget& budget) {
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
  if (standing.is_over) return;
  --standing.left;
  if (won) standing.winner = place;
  if (!obstacle.empty()) standing.obstacle = obstacle;
  standing.error = error;
  standing.is_over = won || error || standing.left == 0;
  // Before this core falls to one of them.
  if (standing.is_over) Scheduler::current()->stop(standing.tasks);
}

}  // namespace

std::size_t first_to_succeed(const std::vector<Contender<bool>>& methods, const Budget& budget) {
  std::optional<Scheduler> own;
  Scheduler& scheduler = Scheduler::current() != nullptr ? *Scheduler::current() : own.emplace(1);
  double total = 0;
  for (const Contender<bool>& method : methods) total += method.share;

  const auto standing = std::make_shared<Standing>();
  std::vector<Scheduler::Entry> entries;
  for (std::size_t place = 0; place < methods.size(); ++place) {
    if (methods[place].share == 0) continue;
    entries.push_back({methods[place].share / total, [standing, place, method = methods[place]](const Budget& part) {
                         compete(method, place, *standing, part);
                       }});
  }
  std::unique_lock lock(standing->mutex);
  standing->left = entries.size();
  standing->is_over = entries.empty();
  standing->tasks = scheduler.start(std::move(entries));
  lock.unlock();
  Scheduler::wait_until([&] { return standing->is_over.load(); }, budget);
  lock.lock();
  standing->is_over = true;
  scheduler.stop(std::exchange(standing->tasks, {}));
  if (standing->error) std::rethrow_exception(standing->error);
  if (standing->winner) return *standing->winner;
  if (standing->left != 0) throw Interrupted();
  throw TooLarge(standing->obstacle);
}

}  // namespace hs
