#include <fmt/core.h>

#include "base/text.hpp"
#include "base/thread.hpp"
#include "console.hpp"
#include "heap.hpp"
#include "inputs.hpp"
#include "signals.hpp"
#include "writers/json.hpp"

namespace hs::cli {
namespace {

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Usage: hyperstride COMMAND ...\n\nA model checker for asynchronous hyperproperties.\n\nCommands:\n";
  for (const Command& command : commands)
    text += fmt::format("  {:<11}{}\n", command.name, split(command.summary, '\n')[0]);
  return text +
         "\nExample:\n  hyperstride check examples/delay_leak.smv examples/od.hltl --bound 10\n\n"
         "'hyperstride COMMAND --help' has the options and more examples; --version shows the version.\n"
         "Exit status: 0 holds, 1 violated, 2 bad usage or input, 3 unknown, 4 internal error.\n";
}

int dispatch(const std::vector<std::string>& words) {
  const std::vector<Command> commands{check_command(),     info_command(),  replay_command(), export_command(),
                                      translate_command(), bench_command(), methods_command()};
  if (words.empty()) {
    print_error(overview(commands));
    return kBadInput;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "--version") {
    print(words[0] == "--version" ? "hyperstride " HYPERSTRIDE_VERSION "\n" : overview(commands));
    return 0;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    if (command.name != words[0]) continue;
    const Arguments arguments(command.options, {words.begin() + 1, words.end()});
    if (!arguments.has("help")) return command.run(arguments);
    print(command.help());
    return 0;
  }
  throw InputError(
      fmt::format("there is no command '{}' among {}{}", words[0], join(names, ", "), suggestion(words[0], names)));
}

int run(const std::vector<std::string>& words) {
  const bool json = std::find(words.begin(), words.end(), "--json") != words.end();
  const auto fail = [json](const Diagnostic& error, ExitStatus status) {
    if (json) print(error_json(error));
    print_error(error.render(status == kBadInput ? "error" : "internal error"));
    return status;
  };
  try {
    return dispatch(words);
  } catch (const InputError& error) {
    return fail(error.diagnostic(), kBadInput);
  } catch (const TooLarge& error) {
    give_up(error.what(), json);
  } catch (const std::bad_alloc&) {
    give_up("it ran out of memory", json);
  } catch (const std::exception& error) {
    return fail(Diagnostic(error.what()), kInternalError);
  }
}

}  // namespace
}  // namespace hs::cli

int main(int argc, char** argv) {
  hs::cli::tune_heap();
  hs::cli::watch_signals();
  hs::on_deep_stack([&] { hs::cli::leave(hs::cli::run({argv + 1, argv + argc})); });
}
