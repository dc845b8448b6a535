#pragma once

#include "lasso_query.hpp"
#include "methods/strategy.hpp"

namespace hs {

/// Which kinds of method run: the bounded search, those that need no bound, or both.
enum class Engine { Auto, Bounded, Exact, Expansion, Compare };

[[nodiscard]] const char* name_of(Engine engine);
/// Throws InputError on a name that is none.
[[nodiscard]] Engine engine_named(const std::string& name);
/// The engine of that name. With none, one that has the methods which are named, or else the bounded one if there is a
/// bound, or else `auto`.
[[nodiscard]] Engine engine_for(const std::string& name, bool has_bound, const Selection& methods = {});

struct Settings {
  Engine engine = Engine::Auto;
  std::optional<Position> bound;
  Loops loops = Loops::Common;
  /// With alternation, also find how far the best inner traces get.
  bool explain = false;
  /// Give the certificate of a proof, and look for another proof if the first has none.
  bool certificate = false;
  Selection methods{};
};

}  // namespace hs
