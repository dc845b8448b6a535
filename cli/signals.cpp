#include "signals.hpp"

#include <chrono>
#include <csignal>
#include <thread>

#include "base/leftovers.hpp"

namespace hs::cli {
namespace {

/// A tool such as `timeout` signals both the process and its group, which is one request and not two.
constexpr std::chrono::milliseconds kEcho(500);

std::atomic<bool> catching{false};
std::atomic<bool> interrupted{false};

void await(sigset_t signals) {
  int signal = 0;
  sigwait(&signals, &signal);
  if (catching) {
    interrupted = true;
    std::this_thread::sleep_for(kEcho);
    sigwait(&signals, &signal);
  }
  leftovers::clear_for_exit();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(signal);
}

}  // namespace

void watch_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    // A shell ignores SIGINT in its background jobs, yet `kill -INT` should still reach them.
    if (signal == SIGHUP && action.sa_handler == SIG_IGN) continue;
    sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::signal(signal, SIG_DFL);
  }
  std::thread(await, signals).detach();
}

const std::atomic<bool>& catch_interrupts() {
  catching = true;
  return interrupted;
}

}  // namespace hs::cli
