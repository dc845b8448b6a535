#include "properties/agreement.hpp"

#include <fmt/core.h>

#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs {

std::vector<std::string> agreement(const Items& items, const Comparison& how) {
  std::vector<std::string> parts;
  std::vector<std::string> streams;
  std::vector<std::string> always;
  std::vector<std::string> watched;
  const std::string& running = how.after_reset;
  if (!running.empty()) watched.push_back(running);
  for (const Item& item : items) {
    const std::string same = item.on(how.one) + " = " + item.on(how.other);
    if (item.is_stream() && how.timed_streams) {
      always.push_back(
          fmt::format("{0}[{1}] = {0}[{2}] & ({0}[{1}] -> {3})", item.condition, how.one, how.other, same));
    } else if (item.is_stream()) {
      streams.push_back(fmt::format("({0})[{1}] = ({0})[{2}]", item.name, how.one, how.other));
    } else if (item.timing == Timing::AtStart) {
      parts.push_back(same);
    } else {
      always.push_back(same);
      // The reset is one stutter segment, whatever the outputs do in it.
      watched.push_back(running.empty() ? item.operand : fmt::format("{} ? {} : 0", running, item.operand));
    }
  }
  if (!always.empty()) {
    parts.push_back(fmt::format("G{} ({}{})", how.lockstep ? "" : "_{" + join(watched, ", ") + "}",
                                running.empty() ? "" : fmt::format("{}[{}] -> ", running, how.one),
                                join(always, " & ")));
  }
  append(parts, streams);
  return parts;
}

}  // namespace hs
