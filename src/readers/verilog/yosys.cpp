#include "readers/verilog/yosys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "base/process.hpp"
#include "base/text.hpp"
#include "readers/verilog/indices.hpp"
#include "readers/verilog/signs.hpp"

namespace hs::verilog {
namespace {

namespace fs = std::filesystem;

constexpr const char* kOutput = "hyperstride.il";
/// A `parallel_case` would let synthesis ignore Verilog's order of cases.
constexpr const char* kFlatten =
    "attrmap -remove parallel_case -remove keep_hierarchy; attrmap -modattr -remove keep_hierarchy; proc -noopt; "
    "flatten";

/// The one that scripts/install-yosys puts beside the program.
std::string bundled_yosys() {
  std::error_code missing;
  const fs::path path = fs::read_symlink("/proc/self/exe", missing).parent_path() / "yosys" / "yosys";
  return fs::is_regular_file(path, missing) ? path.string() : "";
}

class Elaboration {
public:
  Elaboration(const Sources& sources, const Stage& stage, const Budget& budget)
      : sources_(sources), stage_(stage), budget_(budget), top_(sources.top) {
    for (const std::string& parameter : sources.options.parameters) {
      const auto [name, value] = assignment(parameter);
      if (!is_identifier(name) || value.empty())
        throw InputError(fmt::format("--parameter takes NAME=VALUE, not '{}'", parameter));
      parameters_.emplace_back(name, value);
    }
    if (top_.empty()) top_ = only_root();
    if (top_.empty() && !parameters_.empty()) throw InputError("--parameter needs --top to say which module it is for");
  }

  [[nodiscard]] bool is_system_verilog() const {
    return std::any_of(sources_.files.begin(), sources_.files.end(),
                       [](const auto& file) { return !file->name().ends_with(".v"); });
  }

  /// With Yosys's own reader. An error is always about the text as the user wrote it.
  Finished by_yosys(const std::string& program) {
    const bool rewritten = stage_.rewrite(with_whole_indices);
    Finished finished = read_verilog(program);
    if (!rewritten) return finished;
    stage_.rewrite(&Outline::text);
    return finished.status == 0 ? finished : read_verilog(program);
  }

  Finished by_slang(const std::string& program) {
    std::string script = "read_slang -j 1 --dump-ast --ignore-timing" + (top_.empty() ? "" : " --top " + top_);
    for (const std::string& directory : stage_.include_directories) script += " -I " + directory;
    std::string settings;
    for (const auto& [name, value] : parameters_) settings += fmt::format("-G '{}={}'\n", name, escaped(value));
    put("hyperstride.f", settings);
    script += " -f hyperstride.f hyperstride.sv";
    put("hyperstride.sv", macros(true) + includes(0, stage_.files.size()));
    const bool probed = probe_constants(true);
    Finished finished = run(program, script);
    if (!probed) return finished;
    probe_constants(false);
    return finished.status == 0 || lacks_slang(finished) ? finished : run(program, script);
  }

  static bool lacks_slang(const Finished& finished) {
    return (finished.errors + finished.output).find("No such command: read_slang") != std::string::npos;
  }

private:
  /// Its `-formal` is for `assume` alone, so the macros are put right.
  Finished read_verilog(const std::string& program) {
    std::string script;
    for (const std::string& directory : stage_.include_directories)
      script += fmt::format("verilog_defaults -add -I{}; ", directory);
    script += fmt::format("verilog_defaults -add -formal -noassert -pwires{}; ", top_.empty() ? "" : " -defer");
    // The language goes by the extension, so each run of files with one extension is read apart.
    for (std::size_t first = 0, last = 0; first < stage_.files.size(); first = last) {
      const auto is_plain = [&](std::size_t i) { return stage_.files[i].ends_with(".v"); };
      while (last < stage_.files.size() && is_plain(last) == is_plain(first)) ++last;
      const std::string name = fmt::format("hyperstride{}.v", first);
      put(name, "`undef FORMAL\n`define SYNTHESIS 1\n" + macros(first == 0) + includes(first, last));
      script += fmt::format("read_verilog {}{}; ", is_plain(first) ? "" : "-sv ", name);
    }
    if (parameters_.empty())
      return run(program, script + "hierarchy -check " + (top_.empty() ? "-auto-top" : "-top " + top_));

    // An instance takes any constant expression, with its sign, which Yosys's own options for parameters do not.
    std::vector<std::string> settings;
    for (const auto& [name, value] : parameters_) settings.push_back(fmt::format(".{}({})", name, value));
    put("hyperstride.v",
        fmt::format("module hyperstride_top; {} #({}) top(); endmodule\n", top_, join(settings, ", ")));
    return run(program, script +
                            "read_verilog hyperstride.v; hierarchy -check -top hyperstride_top; delete "
                            "hyperstride_top; hierarchy -auto-top");
  }

  static std::string escaped(const std::string& value) {
    std::string text;
    for (const char c : value) text += c == '\'' ? R"('"'"')" : std::string(1, c);
    return text;
  }

  /// The one module that no other uses, if there is just one.
  [[nodiscard]] std::string only_root() const {
    std::set<std::string> roots;
    std::set<std::string> used;
    for (const auto& file : sources_.files) {
      if (std::find(file->tokens.begin(), file->tokens.end(), "`include") != file->tokens.end() && parameters_.empty())
        return {};
      for (const std::string& unit : file->defined) {
        if (file->end_of(unit) != std::string::npos) roots.insert(unit);
      }
      used.insert(file->used.begin(), file->used.end());
    }
    if (roots.size() > 1) std::erase_if(roots, [&](const std::string& unit) { return used.contains(unit); });
    return roots.size() == 1 ? *roots.begin() : "";
  }

  [[nodiscard]] std::string macros(bool all) const {
    std::string text;
    for (const std::string& define : sources_.options.defines) {
      const auto [name, value] = assignment(define, "1");
      if (!is_identifier(name)) throw InputError(fmt::format("-D takes NAME or NAME=VALUE, not '{}'", define));
      if (all || name == "FORMAL") text += fmt::format("`define {} {}\n", name, value);
    }
    return text;
  }

  [[nodiscard]] std::string includes(std::size_t first, std::size_t last) const {
    std::string text;
    for (; first < last; ++first) text += fmt::format("`include \"{}\"\n", stage_.files[first]);
    return text;
  }

  /// Slang leaves no trace of constants, so the top module gets a wire for each, or is put back as it was.
  bool probe_constants(bool add) const {
    std::string wires;
    std::set<std::string> names;
    for (const auto& file : sources_.files) {
      for (const std::string& constant : file->constants(top_)) {
        const std::string name = constant.substr(constant.rfind(':') + 1);
        if (!names.insert(name).second) continue;
        wires += fmt::format("wire [64:0] {0}{2} = 65'({3}); wire [31:0] {1}{2} = $bits({3}); ", kConstantWire,
                             kWidthWire, name, constant);
      }
    }
    for (std::size_t i = 0; !wires.empty() && i < sources_.files.size(); ++i) {
      std::string text = sources_.files[i]->text();
      const std::size_t end = sources_.files[i]->end_of(top_);
      if (end == std::string::npos) continue;
      put(stage_.files[i], text.insert(end, add ? wires : "") + "\n");
      return true;
    }
    return false;
  }

  void put(const std::string& name, const std::string& text) const {
    if (!(std::ofstream(stage_ / name) << text << std::flush))
      throw InputError("cannot write a scratch file", stage_ / name);
  }

  [[nodiscard]] Finished run(const std::string& program, const std::string& script) const {
    const std::string path = program.find('/') == std::string::npos ? program : fs::absolute(program).string();
    std::optional<Finished> finished = run_program(
        {path, "-q", "-p", fmt::format("{}; {}; write_rtlil {}", script, kFlatten, kOutput)}, budget_, stage_ / "");
    if (!finished) {
      throw InputError(program == "yosys"
                           ? "reading Verilog needs Yosys, which is not installed (Debian: apt install yosys)"
                           : fmt::format("cannot run the Yosys '{}'", program),
                       sources_.files[0]->name());
    }
    if (finished->killed || finished->was_interrupted()) throw Interrupted();
    return std::move(*finished);
  }

  const Sources& sources_;
  const Stage& stage_;
  const Budget& budget_;
  std::string top_;
  std::vector<std::pair<std::string, std::string>> parameters_;
};

std::string said_in(const Finished& finished) {
  std::string said = finished.errors + finished.output;
  while (!said.empty() && is_space(said.back())) said.pop_back();
  return said;
}

/// All that Yosys said, at the first place that it gives with this severity, or else at `path`.
Diagnostic passed_on(const Finished& finished, std::string_view severity, const Stage& stage, const std::string& path,
                     const std::string& advice = "") {
  const std::string said = said_in(finished);
  const std::string message = "Yosys: " + stage.restored(said) + advice;
  for (const std::string& line : split(said, '\n')) {
    const std::size_t start = line.find("copy/");
    const std::size_t colon = line.find(':', start);
    if (colon == std::string::npos || lower_case(line).find(severity) == std::string::npos) continue;
    const Source* source = stage.original(line.substr(start, colon - start));
    const std::size_t number = std::strtoul(&line[colon + 1], nullptr, 10);
    if (source == nullptr || number == 0 || number > source->line_of(source->text().size()) + 1) continue;
    return {{source, source->line_start(number - 1), source->line_start(number - 1)}, message};
  }
  return Diagnostic(message, path);
}

}  // namespace

std::pair<std::string, std::string> assignment(const std::string& text, const std::string& otherwise) {
  const std::size_t sign = text.find('=');
  return {text.substr(0, sign), sign == std::string::npos ? otherwise : text.substr(sign + 1)};
}

Elaborated elaborate(const Sources& sources, const Stage& stage, const Budget& budget, Warnings& warnings) {
  const char* preset = std::getenv("HYPERSTRIDE_YOSYS");
  const std::string chosen = !sources.options.yosys.empty() || preset == nullptr ? sources.options.yosys : preset;
  const std::string program = chosen.empty() ? "yosys" : chosen;
  const std::string& path = sources.files[0]->name();
  Elaboration elaboration(sources, stage, budget);

  std::optional<Finished> slang;
  std::set<std::string> signed_names;
  const auto try_slang = [&](const std::string& yosys) {
    slang = elaboration.by_slang(yosys);
    signed_names = take_signed_names(slang->output);
    if (slang->status != 0) signed_names.clear();
    if (Elaboration::lacks_slang(*slang)) slang.reset();
    return slang && slang->status == 0;
  };
  Finished finished;
  if (elaboration.is_system_verilog() && try_slang(program)) {
    finished = *slang;
  } else {
    finished = elaboration.by_yosys(program);
    // Yosys's own reader takes a member of a structure that it does not know for a new wire.
    const bool doubtful = finished.status != 0 || said_in(finished).find("implicitly declared") != std::string::npos;
    const std::string bundled = chosen.empty() ? bundled_yosys() : "";
    if (doubtful && elaboration.is_system_verilog() && !slang && !bundled.empty()) {
      const std::string kept = stage / "hyperstride.kept";
      std::error_code ignored;
      fs::rename(stage / kOutput, kept, ignored);
      if (try_slang(bundled)) {
        finished = *slang;
      } else {
        fs::rename(kept, stage / kOutput, ignored);
      }
    }
  }

  if (finished.status != 0) {
    throw InputError(passed_on(
        slang.value_or(finished), "error", stage, path,
        slang || !elaboration.is_system_verilog()
            ? ""
            : "\nIf the design is right, the cause is that this Yosys has no read_slang, and reads only a part of "
              "SystemVerilog. Give one that has it with --yosys or HYPERSTRIDE_YOSYS, or run scripts/install-yosys."));
  }
  if (!said_in(finished).empty()) warnings.push_back(passed_on(finished, "warning", stage, path));
  return {read_file(stage / kOutput), std::move(signed_names)};
}

}  // namespace hs::verilog
