#pragma once

#include "methods/race.hpp"
#include "writers/terminal.hpp"

/// The only code that talks to the user's terminal.
namespace hs::cli {

void print(std::string_view text);
void print_error(std::string_view text);
/// Prints the warnings from index `from` on.
void print_warnings(const Warnings& warnings, std::size_t from = 0);
/// To a file, whole or not at all, or with no path or "-" to standard output.
void deliver(const std::string& path, std::string_view text);

/// The width of standard output, and whether it takes colour.
[[nodiscard]] Terminal terminal();

/// A line on standard error that is redrawn in place. It shows only on a terminal, and goes before other output.
void show_status(const std::string& line);
/// Shows how far the engines are, once a run is no longer short.
[[nodiscard]] Race::Listener progress_listener();

/// Prints a line on standard error when a method begins or ends, and now and then how far it has come.
class MethodLog {
public:
  /// Starts afresh, for another check.
  void restart() { *this = {}; }
  void show(const std::vector<MethodReport>& reports);

private:
  struct Shown {
    MethodReport report;
    double seconds;
  };

  Stopwatch watch_;
  std::vector<Shown> shown_;
};

/// Ends the process without waiting for engines that are still winding down.
[[noreturn]] void leave(int status);

}  // namespace hs::cli
