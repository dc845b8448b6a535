#include <fmt/core.h>

#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "checker.hpp"
#include "console.hpp"
#include "inputs.hpp"
#include "models/prepare.hpp"
#include "outputs.hpp"
#include "properties/covers.hpp"
#include "readers/decode.hpp"
#include "verdict/whole_designs.hpp"
#include "writers/certificate.hpp"
#include "writers/formula_text.hpp"
#include "writers/html.hpp"
#include "writers/json.hpp"
#include "writers/setup.hpp"
#include "writers/story.hpp"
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
  settings.methods = Selection::of(arguments.list("method"), arguments.list("without"));
  settings.engine = engine_for(arguments.text("engine"), settings.bound.has_value(), settings.methods);
  settings.certificate = arguments.has("certificate");
  settings.loops =
      arguments.choice("loops", {"common", "independent"}) == "common" ? Loops::Common : Loops::Independent;
  settings.explain = !arguments.has("json") || arguments.has("html");
  if (settings.engine == Engine::Expansion && !settings.bound) throw InputError("--engine expansion needs --bound");
  return settings;
}

struct Finding {
  Problem problem;
  Result result;
};

/// One run of the subcommand, on a formula or on a model's own specifications.
class Check {
public:
  explicit Check(const Arguments& arguments)
      : arguments_(arguments),
        settings_(settings_from(arguments)),
        outputs_(arguments, {"html", "vcd", "testbench"}, {"certificate"}),
        inputs_(arguments),
        checker_(inputs_.limits, arguments.has("verbose") ? [this](const auto&) { log_.show(checker_.methods()); }
                                                          : progress_listener()) {}

  [[noreturn]] void run() { leave(inputs_.has_formula(arguments_.files) ? formula() : specifications()); }

private:
  ExitStatus formula() {
    const auto finding = std::make_shared<Finding>(Finding{inputs_.problem(arguments_.files), {}});
    const Problem& problem = finding->problem;
    if (arguments_.has("testbench")) expect_verilog(problem);
    expect_outputs_apart(problem, arguments_.text("certificate"));
    finding->result = check(problem);
    finding->result.warnings = inputs_.warnings;
    write_certificate(arguments_.text("certificate"), finding->result);
    const std::shared_ptr<const Finding> shown = with_whole_designs(finding);
    write_reports(shown);
    const bool has_statistics = arguments_.has("stats");
    print_result(shown->result.verdict, [=, is_json = arguments_.has("json"), screen = terminal()] {
      if (is_json) return result_json(shown->problem, shown->result, has_statistics);
      return describe(shown->problem, shown->result, screen) +
             (shown->problem.property ? describe_property(shown->problem, screen) : "");
    });
    return status_of(shown->result.verdict);
  }

  void expect_outputs_apart(const Problem& problem, const std::string& certificate) const {
    outputs_.expect_apart_from(files_of(problem));
    if (settings_.certificate) expect_room_for_certificate(certificate, problem);
  }

  std::shared_ptr<const Finding> with_whole_designs(const std::shared_ptr<const Finding>& finding) {
    if (finding->result.runs.empty() || !design_assumptions(finding->problem)) return finding;
    const auto whole = std::make_shared<Finding>(*finding);
    const std::string reason =
        inputs_.after_verdict([whole] { show_whole_designs(whole->problem, whole->result); }, true);
    if (reason.empty()) return whole;
    print_warnings({Diagnostic("the traces have only the registers that the property can see, as " + reason)});
    return finding;
  }

  /// Nothing, and a warning, if a limit comes first.
  std::optional<std::string> written(const std::string& what, std::function<std::string()> write) {
    const auto text = std::make_shared<std::string>();
    const std::string reason = inputs_.after_verdict([text, write = std::move(write)] { *text = write(); });
    if (reason.empty()) return std::move(*text);
    print_warnings({Diagnostic(fmt::format("{} is not written, as {}", what, reason))});
    return std::nullopt;
  }

  void print_result(Verdict verdict, std::function<std::string()> write) {
    const std::optional<std::string> text = written("the full result", std::move(write));
    print(text                     ? *text
          : arguments_.has("json") ? verdict_json(verdict, "a limit was reached while the result was written")
                                   : std::string(name_of(verdict)) + "\n");
  }

  /// As in the competitions, a bad state counts if the constraints have held up to it, whatever comes after.
  std::vector<Problem> bad_states_of(Model model, const ReadOptions& options) {
    Warnings& warnings = inputs_.warnings;
    add_names(model, std::set<std::string>(model.bad_states.begin(), model.bad_states.end()));
    add_resets(model, options, warnings);
    const bool is_constrained = !model.system.constraints.empty();
    relax_constraints(model);
    const auto shared = std::make_shared<const Model>(std::move(model));
    std::vector<Problem> problems;
    for (const std::string& name : shared->bad_states) {
      const std::string good = fmt::format("!{}[x]", quoted_if_needed(name));
      const std::string text =
          is_constrained ? fmt::format("({}[x] -> {})", quoted_if_needed(kWithinConstraints), good) : good;
      problems.push_back(
          read_problem(decode(shared->path, "forall x. G " + text), {shared}, inputs_.assumptions(), warnings));
      problems.back().text = "bad " + name;
    }
    return problems;
  }

  std::vector<Problem> problems_of(const ModelFile& file, const Budget& budget) {
    Warnings& warnings = inputs_.warnings;
    const ReadOptions options = inputs_.read_options(true, budget);
    if (file.model.justice_properties > 0)
      warnings.emplace_back("skipped: justice properties are not checked", file.model.path);
    if (!file.model.bad_states.empty()) return bad_states_of(file.model, options);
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
    inputs_.while_reading([&](const Budget& budget) {
      problems = problems_of(file, budget);
      for (Problem& problem : problems) {
        for (const std::string& condition : arguments_.all("cover")) add_cover(condition, problem, warnings);
      }
    });
    print_warnings(warnings);
    if (problems.empty())
      throw InputError(
          "there is nothing to check: give a formula, -e or --property, or add an LTLSPEC, INVARSPEC, HLTLSPEC or bad "
          "state",
          path);

    const auto folder_of = [&](std::size_t i) {
      return arguments_.text("certificate") + (problems.size() == 1 ? "" : fmt::format("/{}", i + 1));
    };
    for (std::size_t i = 0; i < problems.size(); ++i) expect_outputs_apart(problems[i], folder_of(i));
    std::vector<Result> results;
    for (const Problem& problem : problems) {
      const Result& result = results.emplace_back(check(problem));
      write_certificate(folder_of(results.size() - 1), result);
      if (!arguments_.has("json"))
        print(fmt::format("{}{}\n{}", results.size() == 1 ? "" : "\n", printable(problem.text),
                          describe(problem, result, terminal())));
    }
    const auto gravity = [](const Result& result) {
      return result.verdict == Verdict::Violated ? 2 : result.verdict == Verdict::Unknown ? 1 : 0;
    };
    const std::size_t worst =
        std::max_element(results.begin(), results.end(),
                         [&](const Result& a, const Result& b) { return gravity(a) < gravity(b); }) -
        results.begin();
    write_reports(std::make_shared<const Finding>(Finding{problems[worst], results[worst]}));
    if (arguments_.has("json")) print(specifications_json(problems, results, worst, arguments_.has("stats"), warnings));
    return status_of(results[worst].verdict);
  }

  Result check(const Problem& problem) {
    log_.restart();
    Result result = checker_.check(problem, settings_);
    if (arguments_.has("verbose")) log_.show(result.methods);
    print_warnings(result.warnings);
    inputs_.warnings.insert(inputs_.warnings.end(), result.warnings.begin(), result.warnings.end());
    if (arguments_.has("stats") && !arguments_.has("json")) print_error(describe_statistics(problem, result));
    return result;
  }

  void write_reports(const std::shared_ptr<const Finding>& finding) {
    for (const auto& [option, writer] :
         {std::pair("html", &html_report), std::pair("vcd", &value_change_dump), std::pair("testbench", &test_bench)}) {
      if (!arguments_.has(option)) continue;
      const std::string path = arguments_.text(option);
      if (writer == &test_bench && finding->result.runs.empty()) {
        print_warnings({Diagnostic("no test bench is written, as the result has no traces")});
      } else if (const auto text =
                     written(path, [finding, writer = writer] { return writer(finding->problem, finding->result); })) {
        write_file(path, *text);
      }
    }
  }

  const Arguments& arguments_;
  Settings settings_;
  Outputs outputs_;
  Inputs inputs_;
  MethodLog log_;
  Checker checker_;
};

}  // namespace

Command check_command() {
  return {
      "check",
      "Check a hyperproperty of a model.\n"
      "One model serves all quantifiers; otherwise give one for each. With no formula, the model's own\n"
      "LTLSPEC, INVARSPEC and HLTLSPEC, or a circuit's bad states, are checked.",
      "MODEL... [FORMULA] [options]",
      "  hyperstride check examples/delay_leak.smv examples/od.hltl --bound 10\n"
      "  hyperstride check examples/hardware/password.v --reset rst --property constant-time --high-in secret "
      "--low-out done\n"
      "  hyperstride check examples/delay.smv -e 'forall x. F pc[x] = 3'\n"
      "  hyperstride check examples/delay.smv --property observational-determinism --low-in public --low-out out\n",
      with_problem_options(
          {{"bound,k", "K", "search traces of up to K states"},
           {"engine", "NAME", "auto, bounded, exact, expansion or compare (default: bounded with --bound, else auto)"},
           {"method", "NAMES", "run only these methods; 'hyperstride methods' lists them", true},
           {"without", "NAMES", "run all methods but these", true},
           {"verbose,v", "", "show the methods at work, on standard error"},
           {"loops", "KIND", "common (default) or independent loop points in the bounded search"},
           {"cover", "EXPR", "with 'holds', also check that some run can make this true", true},
           {"json", "", "print the result as one JSON object"},
           {"html", "FILE", "write a report with the traces as timelines"},
           {"vcd", "FILE", "write the traces for a waveform viewer"},
           {"testbench", "FILE", "write a Verilog bench that replays the traces on the design's own sources"},
           {"certificate", "DIR", "write a proof there, for Certifaiger or, if it is on words, an SMT solver"},
           {"stats", "", "report sizes, times and memory"}}),
      [](const Arguments& arguments) -> int { Check(arguments).run(); }};
}

}  // namespace hs::cli
