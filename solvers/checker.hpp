#pragma once

#include "engines/settings.hpp"
#include "logic/result.hpp"
#include "methods/race.hpp"

namespace hs {

/// The entry point: runs the engines on a problem, and then the steps that follow a verdict.
///
/// `check` returns as soon as it knows. An engine that lost may still be winding down; the destructor waits for it.
class Checker {
public:
  explicit Checker(const Limits& limits, Race::Listener listener = {}) : race_(limits, std::move(listener)) {}

  /// Throws InternalError if an engine's traces fail their replay, or the engines contradict each other.
  Result check(const Problem& problem, const Settings& settings);
  /// Those of the check that runs, for a listener, or else of the last one.
  [[nodiscard]] std::vector<MethodReport> methods() const { return journal_->reports(); }

private:
  std::shared_ptr<Journal> journal_ = std::make_shared<Journal>();
  Race race_;
};

}  // namespace hs
