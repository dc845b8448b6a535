#include "bench/slurm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <thread>

#include "base/diagnostic.hpp"
#include "base/files.hpp"
#include "base/process.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "console.hpp"

namespace hs::cli {
namespace {

namespace fs = std::filesystem;

/// Slurm's default MaxArraySize allows no more.
constexpr std::size_t kMostTasks = 1000;

constexpr int kLongestOutage = 1800;
constexpr std::chrono::milliseconds kLongestPause(10'000);

/// A number and, on another cluster, a semicolon and that cluster's name. A site's banner may come before or after.
std::string job_in(const std::string& output) {
  const std::vector<std::string> lines = split(output, '\n');
  const auto job = std::find_if(lines.rbegin(), lines.rend(), [](const std::string& line) {
    const std::size_t end = line.find_first_not_of("0123456789");
    return end == std::string::npos || (end > 0 && line[end] == ';' && line.find(' ') == std::string::npos);
  });
  if (job == lines.rend()) throw InputError("sbatch gave no job number: " + output);
  return *job;
}

Finished run_slurm(const std::vector<std::string>& command) {
  std::optional<Finished> finished = run_program(command);
  if (!finished)
    throw InputError(
        fmt::format("--slurm needs {}, which is not installed (Debian: apt install slurm-client)", command[0]));
  return std::move(*finished);
}

bool is_queued(const std::string& job) {
  const std::vector<std::string> parts = split(job, ';');
  if (parts.empty()) return false;
  std::vector<std::string> command{"squeue", "--noheader", "--format=%i", "--jobs=" + parts[0]};
  if (parts.size() > 1) command.push_back("--clusters=" + parts[1]);
  Finished queue = run_slurm(command);
  // Slurm forgets a job some minutes after it ends. Any other failure may pass, as when its controller restarts.
  const Stopwatch outage;
  for (std::chrono::milliseconds pause(200);
       queue.status != 0 && queue.errors.find("Invalid job id") == std::string::npos; queue = run_slurm(command)) {
    if (outage.seconds() > kLongestOutage)
      throw InputError(fmt::format("squeue has failed for {} minutes; the same command picks the job up again: {}",
                                   kLongestOutage / 60, queue.errors));
    if (pause == std::chrono::milliseconds(200))
      print_warnings({Diagnostic("squeue failed, and is tried again: " + join(split(queue.errors, '\n'), " "))});
    std::this_thread::sleep_for(pause);
    pause = std::min(2 * pause, kLongestPause);
  }
  // With --clusters there is a heading even without a job.
  const std::vector<std::string> lines = split(queue.output, '\n');
  return std::any_of(lines.begin(), lines.end(), [&](const std::string& line) { return line.starts_with(parts[0]); });
}

/// What a task must be granted so that a case meets its own limit first. It may pass that by a quarter for a moment.
std::string memory_request(std::size_t mebibytes) {
  constexpr std::size_t kOverhead = 128;
  return fmt::format("--mem={}M", mebibytes + mebibytes / 4 + kOverhead);
}

}  // namespace

void SlurmRun::collect() {
  for (const fs::directory_entry& entry : fs::directory_iterator(directory_)) {
    if (entry.path().extension() != ".done") continue;
    if (const std::optional<Trial> trial = Trial::from_json(read_file(entry.path()))) record_(*trial);
    fs::remove(entry.path());
  }
}

void SlurmRun::resume() {
  const std::string job_file = directory_ + "/job";
  if (!fs::exists(job_file)) return;
  const std::string job = read_file(job_file);
  for (std::chrono::milliseconds pause(200); is_queued(job); pause = std::min(pause + pause / 4, kLongestPause)) {
    collect();
    std::this_thread::sleep_for(pause);
  }
  collect();
  fs::remove(job_file);
}

void SlurmRun::submit(const std::vector<Trial>& trials, const std::string& program, std::size_t mebibytes,
                      const std::vector<std::string>& sbatch_options) {
  if (trials.empty()) return;
  std::error_code ignored;
  fs::create_directories(directory_, ignored);
  const std::size_t tasks = std::min(trials.size(), kMostTasks);
  std::vector<std::string> plans(tasks);
  for (std::size_t i = 0; i < trials.size(); ++i) plans[i % tasks] += trials[i].to_json();
  for (std::size_t task = 0; task < tasks; ++task) write_file(fmt::format("{}/{}.plan", directory_, task), plans[task]);
  // The program's path is an argument, so that no path passes through the shell.
  write_file(directory_ + "/task.sh", "#!/bin/sh\nexec \"$1\" bench --slurm-task \"$SLURM_ARRAY_TASK_ID.plan\"\n");

  const std::size_t trials_per_task = (trials.size() + tasks - 1) / tasks;
  const double minutes = std::ceil((trials[0].timeout + 10) * static_cast<double>(trials_per_task) / 60) + 1;
  std::vector<std::string> command{"sbatch",
                                   "--parsable",
                                   "--job-name=hyperstride",
                                   fmt::format("--array=0-{}", tasks - 1),
                                   fmt::format("--time={:.0f}", minutes),
                                   "--chdir=" + directory_,
                                   "--output=%a.log"};
  // Slurm takes only one way of asking for memory, and the user's comes first.
  const bool asks = std::none_of(sbatch_options.begin(), sbatch_options.end(), [](const std::string& option) {
    return option.starts_with("--mem") && !option.starts_with("--mem-bind");
  });
  if (asks) command.insert(command.begin() + 1, memory_request(mebibytes));
  append(command, sbatch_options);
  append(command, {directory_ + "/task.sh", program});
  Finished submitted = run_slurm(command);
  if (asks && submitted.status != 0 && submitted.errors.find("Memory specification") != std::string::npos) {
    print_warnings({Diagnostic(fmt::format("no node grants {}, so the tasks get the cluster's default", command[1]))});
    command.erase(command.begin() + 1);
    submitted = run_slurm(command);
  }
  if (submitted.status != 0) throw InputError("sbatch failed: " + submitted.errors);
  write_file(directory_ + "/job", job_in(submitted.output));
  resume();
}

void run_slurm_task(const std::string& plan, const std::string& program) {
  for (const std::string& line : split(read_file(plan), '\n')) {
    std::optional<Trial> trial = Trial::from_json(line);
    if (!trial) throw InputError("this is no plan of a Slurm task", plan);
    trial->run(program);
    write_file(fs::path(plan).replace_filename(trial->id + ".done"), trial->to_json());
  }
}

}  // namespace hs::cli
