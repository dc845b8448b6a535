#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace hs {

/// What became of one method in a check.
struct MethodReport {
  /// One that has `Finished` did all that it was asked, as a search up to a bound, and has no verdict.
  enum class State : std::uint8_t { Running, Answered, Finished, GaveUp, Stopped };

  [[nodiscard]] const char* state_name() const {
    return std::array{"running", "answered", "finished", "gave up", "stopped"}.at(static_cast<std::size_t>(state));
  }

  std::string method;
  std::string product;  ///< For a prover: what it ran on.
  State state = State::Running;
  std::string reason{};  ///< Why it gave up, if it said.
  std::string unit{};    ///< What `reached` counts; empty if it counts nothing.
  std::size_t reached = 0;
};

}  // namespace hs
