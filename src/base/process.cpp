#include "base/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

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

}  // namespace

std::optional<Finished> run_program(const std::vector<std::string>& command, const Budget& budget) {
  std::vector<std::string> words = command;
  std::vector<char*> arguments(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  std::array<int, 2> output{};
  std::array<int, 2> errors{};
  if (pipe2(output.data(), O_CLOEXEC) != 0 || pipe2(errors.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "pipe");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors[1], STDERR_FILENO);
  const Stopwatch watch;
  pid_t child = 0;
  const int failure = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(output[1]);
  close(errors[1]);

  Finished finished;
  drain({{{output[0], POLLIN, 0}, {errors[0], POLLIN, 0}}}, finished, budget);
  if (failure != 0) return std::nullopt;
  if (finished.killed) kill(child, SIGKILL);
  int status = 0;
  rusage usage{};
  while (wait4(child, &status, 0, &usage) < 0 && errno == EINTR) continue;
  finished.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  finished.seconds = watch.seconds();
  finished.peak_mebibytes = static_cast<double>(usage.ru_maxrss) / 1024;
  return finished;
}

}  // namespace hs
