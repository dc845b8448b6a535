#include "engines/settings.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/text.hpp"

namespace hs {
namespace {

constexpr std::array kNames{"auto", "bounded", "exact", "expansion", "compare"};

}  // namespace

const char* name_of(Engine engine) { return kNames.at(static_cast<std::size_t>(engine)); }

Engine engine_named(const std::string& name) {
  const std::vector<std::string> names(kNames.begin(), kNames.end());
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw InputError(
        fmt::format("there is no engine '{}' among {}{}", name, join(names, ", "), suggestion(name, names)));
  }
  return static_cast<Engine>(found - names.begin());
}

Engine engine_for(const std::string& name, bool has_bound, const Selection& methods) {
  if (!name.empty()) return engine_named(name);
  if (methods.named == std::set{Method::expansion}) return Engine::Expansion;
  const auto is_bounded = [](Method::Id id) {
    return id == Method::lasso_bmc || id == Method::cegar || id == Method::quick_cegar ||
           id == Method::trajectory_search;
  };
  return has_bound && std::all_of(methods.named.begin(), methods.named.end(), is_bounded) ? Engine::Bounded
                                                                                          : Engine::Auto;
}

}  // namespace hs
