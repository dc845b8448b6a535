#include <fmt/core.h>

#include <filesystem>
#include <future>

#include "arguments.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "bench/reports.hpp"
#include "bench/slurm.hpp"
#include "checker.hpp"
#include "console.hpp"
#include "outputs.hpp"

namespace hs::cli {
namespace {

namespace fs = std::filesystem;

/// The trials of a run, and the file that their results are appended to.
class Ledger {
public:
  Ledger(std::vector<Trial> planned, std::string path) : trials(std::move(planned)), path_(std::move(path)) {
    for (std::size_t i = 0; i < trials.size(); ++i) by_id_.emplace(trials[i].id, i);
    if (path_.empty()) return;
    const std::string stored = fs::exists(path_) ? read_file(path_) : "";
    if (!stored.empty() && !stored.starts_with(Trial().to_json().substr(0, std::min<std::size_t>(stored.size(), 10)))) {
      throw InputError("this file holds something other than results", path_);
    }
    for (const std::string& line : split(stored, '\n')) {
      // An error may have come from the machine, so its trial runs again.
      if (const std::optional<Trial> trial = Trial::from_json(line); trial && trial->outcome != "error") take(*trial);
    }
    append_to_file(path_, stored.empty() || stored.ends_with('\n') ? "" : "\n");
  }

  void record(const Trial& trial) {
    const std::scoped_lock lock(mutex_);
    if (!path_.empty()) append_to_file(path_, trial.to_json());
    take(trial);
    constexpr std::size_t kBarWidth = 30;
    show_status(fmt::format("[{:<{}}] {}/{} {}", std::string(kBarWidth * done_ / trials.size(), '#'), kBarWidth, done_,
                            trials.size(), printable(trial.name)));
  }

  [[nodiscard]] std::vector<Trial> pending() const {
    std::vector<Trial> rest = trials;
    std::erase_if(rest, [](const Trial& trial) { return !trial.outcome.empty(); });
    return rest;
  }

  std::vector<Trial> trials;

private:
  void take(Trial result) {
    for (auto [entry, end] = by_id_.equal_range(result.id); entry != end; ++entry) {
      Trial& planned = trials[entry->second];
      done_ += planned.outcome.empty() ? 1 : 0;
      result.suite = planned.suite;
      planned = result;
    }
  }

  std::string path_;
  std::multimap<std::string, std::size_t> by_id_;
  std::size_t done_ = 0;
  std::mutex mutex_;
};

void run_here(Ledger& ledger, const std::string& program, std::size_t jobs) {
  std::vector<Trial> pending = ledger.pending();
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t i = next++; i < pending.size(); i = next++) {
      pending[i].run(program);
      ledger.record(pending[i]);
    }
  };
  std::vector<std::future<void>> workers(std::min(jobs, pending.size()));
  for (std::future<void>& worker : workers) worker = std::async(std::launch::async, work);
  for (std::future<void>& worker : workers) worker.get();
}

std::size_t mebibytes_of(const Arguments& arguments) {
  return arguments.count("memory", 1U << 30U).value_or(Limits().mebibytes);
}

void run_on_slurm(Ledger& ledger, const std::string& program, const Arguments& arguments) {
  const std::string directory = fs::absolute(arguments.text("results") + ".slurm");
  SlurmRun slurm(directory, [&](const Trial& trial) { ledger.record(trial); });
  slurm.resume();
  slurm.submit(ledger.pending(), program, mebibytes_of(arguments), arguments.all("sbatch"));
  if (ledger.pending().empty()) fs::remove_all(directory);
  for (Trial& trial : ledger.trials) {
    if (!trial.outcome.empty()) continue;
    trial.outcome = "error";
    trial.detail = "its Slurm task left no result; the logs are in " + directory;
  }
}

std::vector<Trial> plan(const Arguments& arguments) {
  constexpr double kDefaultSeconds = 60;
  TrialSettings settings{arguments.list("engines"), arguments.text("match"), arguments.count("bound", limits::kBound),
                         arguments.seconds("timeout").value_or(kDefaultSeconds), mebibytes_of(arguments)};
  if (settings.engines.empty()) settings.engines = {"auto"};
  for (const std::string& engine : settings.engines) static_cast<void>(engine_named(engine));
  if (arguments.files.empty()) throw InputError("expected a suite; see --help");
  std::vector<Trial> trials;
  for (const std::string& suite : arguments.files) append(trials, read_suite(suite, settings));
  if (trials.empty()) throw InputError("there is no case to run");
  return trials;
}

int run_bench(const Arguments& arguments) {
  const std::string program = fs::read_symlink("/proc/self/exe");
  if (arguments.has("slurm-task")) {
    run_slurm_task(arguments.text("slurm-task"), program);
    return 0;
  }
  if (arguments.has("slurm") && !arguments.has("results"))
    throw InputError("--slurm needs --results, on a file system that the nodes share");
  const std::size_t jobs = arguments.count("jobs", kMostJobs).value_or(1);
  const Outputs outputs(arguments, {"csv", "svg", "results"});
  std::vector<Trial> planned = plan(arguments);
  for (const Trial& trial : planned) {
    outputs.expect_apart_from(trial.suite);
    for (const std::string& argument : trial.arguments) outputs.expect_apart_from(fs::path(trial.directory) / argument);
  }
  Ledger ledger(std::move(planned), arguments.text("results"));
  if (arguments.has("slurm")) {
    run_on_slurm(ledger, program, arguments);
  } else {
    run_here(ledger, program, jobs);
  }

  std::vector<Trial>& trials = ledger.trials;
  cross_check(trials);
  for (const Trial& trial : trials) print(arguments.has("json") ? trial.to_json() : "");
  if (!arguments.has("json")) print(table_report(trials));
  if (arguments.has("csv")) write_file(arguments.text("csv"), csv_report(trials));
  if (arguments.has("svg")) write_file(arguments.text("svg"), cactus_plot(trials));
  return std::any_of(trials.begin(), trials.end(),
                     [](const Trial& t) { return t.outcome == "wrong" || t.outcome == "error"; })
             ? 1
             : 0;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Run benchmark suites and check the answers.\n"
          "Each case runs in a process of its own. The exit status is 1 if an answer is wrong or a case fails to run.",
          "SUITE.jsonl... [options]",
          "  hyperstride bench examples/suite.jsonl --engines bounded,exact --bound 10 --timeout 5\n"
          "  hyperstride bench examples/suite.jsonl --timeout 1 --jobs 2 --results runs.jsonl --svg cactus.svg\n",
          {{"engines", "NAMES", "the engines to run side by side, with commas (default auto)", true},
           {"bound,k", "K", "for the bounded and expansion engines, where a case has no bound of its own"},
           {"match", "TEXT", "only the cases whose name contains this"},
           {"timeout", "SECONDS", "for each case (default 60)"},
           {"memory", "MIB", "for each case (default " + std::to_string(Limits().mebibytes) + ")"},
           {"jobs,j", "N", "how many cases run at once (default 1)"},
           {"results", "FILE", "append each result here as JSON Lines, and skip those that are there already"},
           {"json", "", "print JSON Lines instead of the table"},
           {"csv", "FILE", "also write the results for a spreadsheet"},
           {"svg", "FILE", "also draw a cactus plot"},
           {"slurm", "", "run the cases as a Slurm job array"},
           {"sbatch", "OPTION", "pass an option on to sbatch, as in --sbatch=--partition=long", true},
           {"slurm-task", "PLAN", "what the array's tasks call"}},
          run_bench};
}

}  // namespace hs::cli
