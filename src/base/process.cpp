#include "base/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

#include "base/leftovers.hpp"

namespace hs {
namespace {

/// Reads both pipes until the child closes them or the budget ends, and closes them.
void drain(std::array<pollfd, 2> pipes, Finished& finished, const Budget& budget) {
  constexpr int kPollMilliseconds = 20;
  const std::array<std::string*, 2> sinks{&finished.output, &finished.errors};
  std::array<char, 65536> block{};
  while ((pipes[0].fd >= 0 || pipes[1].fd >= 0) && !(finished.killed = budget.spent())) {
    if (poll(pipes.data(), pipes.size(), kPollMilliseconds) <= 0) continue;
    for (std::size_t i = 0; i < pipes.size(); ++i) {
      if (pipes[i].revents == 0) continue;
      const ssize_t got = read(pipes[i].fd, block.data(), block.size());
      if (got > 0) {
        sinks[i]->append(block.data(), got);
      } else if (got == 0 || errno != EINTR) {
        close(pipes[i].fd);
        pipes[i].fd = -1;
      }
    }
  }
  for (const pollfd& pipe : pipes) {
    if (pipe.fd >= 0) close(pipe.fd);
  }
}

/// Both ends close when a program starts.
std::array<int, 2> new_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  return ends;
}

/// In the child of a fork, where only plain system calls are safe. Writes to `failure` if there is no such program.
[[noreturn]] void become(char* const* arguments, const char* directory, pid_t parent, int output, int errors,
                         int failure) {
  // Not even a parent that is killed outright leaves it running.
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
  dup2(output, STDOUT_FILENO);
  dup2(errors, STDERR_FILENO);
  close(STDIN_FILENO);
  if (open("/dev/null", O_RDONLY) == STDIN_FILENO && getppid() == parent && chdir(directory) == 0)
    execvp(arguments[0], arguments);
  _exit(write(failure, "!", 1) == 1 ? 127 : 126);
}

}  // namespace

bool Finished::was_interrupted() const {
  return status == 128 + SIGINT || status == 128 + SIGTERM || status == 128 + SIGHUP;
}

std::optional<Finished> run_program(const std::vector<std::string>& command, const Budget& budget,
                                    const std::string& directory) {
  std::vector<std::string> words = command;
  std::vector<char*> arguments(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  const std::array<int, 2> output = new_pipe();
  const std::array<int, 2> errors = new_pipe();
  const std::array<int, 2> failure = new_pipe();
  const Stopwatch watch;
  const pid_t child = leftovers::start_child([&, parent = getpid()] {
    const pid_t forked = fork();
    if (forked == 0) become(arguments.data(), directory.c_str(), parent, output[1], errors[1], failure[1]);
    return forked;
  });
  for (const int end : {output[1], errors[1], failure[1]}) close(end);
  char mark = 0;
  const bool started = child > 0 && read(failure[0], &mark, 1) != 1;
  close(failure[0]);

  Finished finished;
  drain({{{output[0], POLLIN, 0}, {errors[0], POLLIN, 0}}}, finished, budget);
  if (child < 0) return std::nullopt;
  if (finished.killed) leftovers::end_child(child);
  siginfo_t state{};
  while (waitid(P_PID, child, &state, WEXITED | WNOWAIT) < 0 && errno == EINTR) continue;
  leftovers::forget_child(child);
  int status = 0;
  rusage usage{};
  while (wait4(child, &status, 0, &usage) < 0 && errno == EINTR) continue;
  if (!started) return std::nullopt;
  finished.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  finished.seconds = watch.seconds();
  finished.peak_mebibytes = static_cast<double>(usage.ru_maxrss) / 1024;
  return finished;
}

}  // namespace hs
