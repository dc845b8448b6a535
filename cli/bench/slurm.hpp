#pragma once

#include <functional>

#include "bench/trial.hpp"

namespace hs::cli {

/// Runs trials as a Slurm job array. The nodes must see `directory`, the program and the suites at the same paths.
///
/// Each task leaves its results in the directory. `record` gets them as they appear, including those that a job
/// finished after the run that submitted it was killed.
class SlurmRun {
public:
  SlurmRun(std::string directory, std::function<void(const Trial&)> record)
      : directory_(std::move(directory)), record_(std::move(record)) {}

  /// Waits for the job of an earlier run, if it is still going, and takes its results.
  void resume();
  void submit(const std::vector<Trial>& trials, const std::string& program, std::size_t mebibytes,
              const std::vector<std::string>& sbatch_options);

private:
  void collect();

  std::string directory_;
  std::function<void(const Trial&)> record_;
};

/// What one task of the array does: the trials in a file, one JSON object a line.
void run_slurm_task(const std::string& plan, const std::string& program);

}  // namespace hs::cli
