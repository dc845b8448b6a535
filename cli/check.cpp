#include <fmt/core.h>

#include "base/files.hpp"
#include "base/limits.hpp"
#include "checker.hpp"
#include "console.hpp"
#include "counterexamples/whole_designs.hpp"
#include "inputs.hpp"
#include "passes/prepare.hpp"
#include "writers/certificate.hpp"
#include "writers/html.hpp"
#include "writers/json.hpp"
#include "writers/testbench.hpp"
#include "writers/vcd.hpp"

namespace hs::cli {
namespace {

ExitStatus status_of(Verdict verdict) {
  return verdict == Verdict::Holds ? kHolds : verdict == Verdict::Violated ? kViolated : kUnknown;
}

Settings settings_from(const Arguments& arguments) {
  Settings settings;
  if (const auto bound = arguments.count("bound", limits::kBound)) settings.bound = static_cast<Position>(*bound);
  settings.engine = engine_for(arguments.text("engine"), settings.bound.has_value());
  settings.certificate = arguments.has("certificate");
  settings.loops =
      arguments.choice("loops", {"common", "independent"}) == "common" ? Loops::Common : Loops::Independent;
  settings.explain = !arguments.has("json") || arguments.has("html");
  if (settings.engine == Engine::Expansion && !settings.bound) throw InputError("--engine expansion needs --bound");
  return settings;
}

/// One run of the subcommand, on a formula or on a model's own specifications.
class Check {
public:
  explicit Check(const Arguments& arguments)
      : arguments_(arguments),
        settings_(settings_from(arguments)),
        inputs_(arguments),
        checker_(inputs_.limits, progress_listener()) {}

  [[noreturn]] void run() { leave(inputs_.has_formula(arguments_.files) ? formula() : specifications()); }

private:
  ExitStatus formula() {
    Problem problem = inputs_.problem(arguments_.files);
    if (arguments_.has("testbench")) expect_verilog(problem);
    Result result = check(problem);
    show_whole_designs(problem, result);
    result.warnings = inputs_.warnings;
    write_reports(problem, result);
    write_certificate(arguments_.text("certificate"), problem, result);
    if (arguments_.has("json")) {
      print(result_json(problem, result, arguments_.has("stats")));
    } else {
      print(describe(problem, result, terminal()));
      if (arguments_.has("property")) print(describe_property(problem, terminal()));
    }
    return status_of(result.verdict);
  }

  std::vector<Problem> problems_of(const ModelFile& file, const Budget& budget) {
    Warnings& warnings = inputs_.warnings;
    const ReadOptions options = inputs_.read_options(true, budget);
    const Models on_traces{prepare(file.model, options, warnings)};
    Models on_states;
    std::vector<Problem> problems;
    for (const Specification& spec : file.specifications) {
      if (spec.kind == Specification::Kind::Skipped) {
        warnings.emplace_back(spec.span, "skipped: CTL, PSL and COMPUTE specifications are not checked");
        continue;
      }
      // As in NuSMV, an invariant is about every reachable state, fair or not.
      const bool is_invariant = spec.kind == Specification::Kind::Invariant;
      if (is_invariant && on_states.empty()) {
        Model model = file.model;
        add_resets(model, options, warnings);
        on_states = {std::make_shared<Model>(model.without_dead_ends())};
      }
      problems.push_back(
          bind_problem(spec.sentence, is_invariant ? on_states : on_traces, inputs_.assumptions(), warnings));
      problems.back().text = spec.name;
    }
    return problems;
  }

  ExitStatus specifications() {
    const std::string& path = arguments_.files[0];
    if (arguments_.has("testbench")) throw InputError("--testbench needs a Verilog design and a formula");
    const ModelFile file = inputs_.model_file({path}, true);
    Warnings& warnings = inputs_.warnings;
    std::vector<Problem> problems;
    inputs_.while_reading([&](const Budget& budget) { problems = problems_of(file, budget); });
    print_warnings(warnings);
    if (problems.empty())
      throw InputError(
          "there is nothing to check: give a formula, -e or --property, or add an LTLSPEC, INVARSPEC or HLTLSPEC",
          path);

    std::vector<Result> results;
    for (const Problem& problem : problems) {
      const Result& result = results.emplace_back(check(problem));
      write_certificate(
          arguments_.text("certificate") + (problems.size() == 1 ? "" : fmt::format("/{}", results.size())), problem,
          result);
      if (!arguments_.has("json")) {
        print(fmt::format("{}{}\n{}", results.size() == 1 ? "" : "\n", problem.text,
                          describe(problem, result, terminal())));
      }
    }
    const auto gravity = [](const Result& result) {
      return result.verdict == Verdict::Violated ? 2 : result.verdict == Verdict::Unknown ? 1 : 0;
    };
    const std::size_t worst =
        std::max_element(results.begin(), results.end(),
                         [&](const Result& a, const Result& b) { return gravity(a) < gravity(b); }) -
        results.begin();
    write_reports(problems[worst], results[worst]);
    if (arguments_.has("json")) print(specifications_json(problems, results, worst, arguments_.has("stats"), warnings));
    return status_of(results[worst].verdict);
  }

  Result check(const Problem& problem) {
    Result result = checker_.check(problem, settings_);
    print_warnings(result.warnings);
    inputs_.warnings.insert(inputs_.warnings.end(), result.warnings.begin(), result.warnings.end());
    if (arguments_.has("stats") && !arguments_.has("json")) print_error(describe_statistics(problem, result));
    return result;
  }

  void write_reports(const Problem& problem, const Result& result) const {
    if (arguments_.has("html")) write_file(arguments_.text("html"), html_report(problem, result));
    if (arguments_.has("vcd")) write_file(arguments_.text("vcd"), value_change_dump(problem, result));
    if (!arguments_.has("testbench")) return;
    if (result.runs.empty()) {
      print_warnings({Diagnostic("no test bench is written, as the result has no traces")});
    } else {
      write_file(arguments_.text("testbench"), test_bench(problem, result));
    }
  }

  const Arguments& arguments_;
  Settings settings_;
  Inputs inputs_;
  Checker checker_;
};

}  // namespace

Command check_command() {
  return {
      "check",
      "Check a hyperproperty of a model.\n"
      "One model serves all quantifiers; otherwise give one for each. With no formula, the model's own\n"
      "LTLSPEC, INVARSPEC and HLTLSPEC are checked.",
      "MODEL... [FORMULA] [options]",
      "  hyperstride check examples/delay_leak.smv examples/od.hltl --bound 10\n"
      "  hyperstride check examples/hardware/password.v --reset rst --property constant-time --high-in secret "
      "--low-out done\n"
      "  hyperstride check examples/delay.smv -e 'forall x. F pc[x] = 3'\n"
      "  hyperstride check examples/delay.smv --property observational-determinism --low-in public --low-out out\n",
      with_problem_options(
          {{"bound,k", "K", "search traces of up to K states"},
           {"engine", "NAME", "auto, bounded, exact, expansion or compare (default: bounded with --bound, else auto)"},
           {"loops", "KIND", "common (default) or independent loop points in the bounded search"},
           {"json", "", "print the result as one JSON object"},
           {"html", "FILE", "write a report with the traces as timelines"},
           {"vcd", "FILE", "write the traces for a waveform viewer"},
           {"testbench", "FILE", "write a Verilog bench that replays the traces on the design's own sources"},
           {"certificate", "DIR", "write a proof there as model.aig and witness.aig, for Certifaiger"},
           {"stats", "", "report sizes, times and memory"}}),
      [](const Arguments& arguments) -> int { Check(arguments).run(); }};
}

}  // namespace hs::cli
