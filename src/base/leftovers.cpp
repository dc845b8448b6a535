#include "base/leftovers.hpp"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "base/budget.hpp"

namespace hs::leftovers {
namespace {

constexpr double kGraceSeconds = 1;

struct Register {
  std::recursive_mutex mutex;
  std::set<pid_t> children;
  std::set<std::string> paths;
};

/// Never destroyed, as it may still be locked at exit.
Register& all() {
  static auto* const instance = new Register;
  return *instance;
}

/// The processes, followed by their descendants.
std::vector<pid_t> with_descendants(std::vector<pid_t> family) {
  for (std::size_t i = 0; i < family.size(); ++i) {
    std::error_code gone;
    for (std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", family[i]), gone), end;
         !gone && task != end; task.increment(gone)) {
      std::ifstream list(task->path() / "children");
      for (pid_t child = 0; list >> child;) family.push_back(child);
    }
  }
  return family;
}

bool has_ended(pid_t child) {
  siginfo_t state{};
  return waitid(P_PID, child, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0;
}

void end_children(const std::vector<pid_t>& children) {
  // Descendants lose their place in the tree as soon as their parent ends, so they are listed first.
  for (const pid_t process : with_descendants(children)) kill(process, SIGTERM);
  for (const int signal : {0, SIGKILL}) {
    for (const pid_t process : with_descendants(children)) kill(process, signal);
    const Stopwatch watch;
    while (!std::all_of(children.begin(), children.end(), has_ended) && watch.seconds() < kGraceSeconds)
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace

pid_t start_child(const std::function<pid_t()>& create) {
  const std::scoped_lock lock(all().mutex);
  const pid_t child = create();
  if (child > 0) all().children.insert(child);
  return child;
}

void forget_child(pid_t child) {
  const std::scoped_lock lock(all().mutex);
  all().children.erase(child);
}

void end_child(pid_t child) { end_children({child}); }

std::string create_path(const std::function<std::string()>& create) {
  const std::scoped_lock lock(all().mutex);
  return *all().paths.insert(create()).first;
}

void remove_path(const std::string& path) {
  const std::scoped_lock lock(all().mutex);
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
  all().paths.erase(path);
}

std::size_t resident_mebibytes() {
  const std::scoped_lock lock(all().mutex);
  std::vector<pid_t> processes = with_descendants({all().children.begin(), all().children.end()});
  processes.push_back(getpid());
  std::size_t total = 0;
  for (const pid_t process : processes) {
    std::size_t pages = 0;
    std::ifstream(fmt::format("/proc/{}/statm", process)) >> pages >> pages;
    total += pages;
  }
  return total * sysconf(_SC_PAGESIZE) >> 20U;
}

void clear_for_exit() {
  all().mutex.lock();
  end_children({all().children.begin(), all().children.end()});
  while (!all().paths.empty()) remove_path(std::string(*all().paths.begin()));
}

}  // namespace hs::leftovers
