#pragma once

#include "logic/result.hpp"
#include "methods/race.hpp"

namespace hs {

enum class Engine { Auto, Bounded, Exact, Expansion, Compare };

/// Throws InputError on a name that is none.
[[nodiscard]] Engine engine_named(const std::string& name);

/// The engine of that name or, with none, the bounded one if there is a bound and else `auto`.
[[nodiscard]] Engine engine_for(const std::string& name, bool has_bound);

struct Settings {
  Engine engine = Engine::Auto;
  std::optional<Position> bound;
  Loops loops = Loops::Common;
  /// With alternation, also find how far the best inner traces get.
  bool explain = false;
  /// Give the certificate of a proof, and look for another proof if the first has none.
  bool certificate = false;
};

/// Runs the engines on a problem, and turns their answers into a verdict whose traces it has replayed.
///
/// `check` returns as soon as it knows. An engine that lost may still be winding down; the destructor waits for it.
class Checker {
public:
  explicit Checker(const Limits& limits, Race::Listener listener = {}) : race_(limits, std::move(listener)) {}

  /// Throws InternalError if an engine's traces fail their replay, or the engines contradict each other.
  Result check(const Problem& problem, const Settings& settings);

private:
  /// The place of the first quantifier whose model has no trace, if there is one and the time is enough to show it.
  std::optional<std::size_t> first_without_traces(const Problem& problem, double seconds, Result& result);
  void start_engines(const Problem& problem, const Settings& settings);
  void start_on_trajectories(const Problem& problem, const Settings& settings);
  /// Gives the certificate of the verdict, if it has one.
  std::shared_ptr<const Certificate> run_engines(const Problem& problem, const Settings& settings, Result& result);
  /// Looks for a proof with a certificate. `worked`: the seconds that the first proof took.
  std::shared_ptr<const Certificate> certify(const Problem& problem, const Settings& settings, double worked,
                                             const Result& result);
  /// Nothing if neither is shown in time.
  std::optional<bool> can_be_met(const Query& query, double seconds);
  void check_vacuity(const Problem& problem, Result& result);
  void check_covers(const Problem& problem, double worked, Result& result);
  /// Makes the traces easier to understand.
  void explain(const Problem& problem, const Settings& settings, double worked, Result& result);
  void simplify(const Problem& problem, double seconds, Result& result);
  void find_best_inner(const Problem& problem, Result& result);

  Race race_;
};

}  // namespace hs
