#include "properties/agreement.hpp"

#include <fmt/core.h>

#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs {
namespace {

/// In a stutter set, the variable in `words[x]` would be taken for the trace.
bool has_named_index(const std::string& operand) {
  for (std::size_t at = 0; (at = operand.find('[', at)) != std::string::npos;) {
    if (!is_digit(operand[++at]) && operand[at] != '-') return true;
  }
  return false;
}

}  // namespace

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
          fmt::format("{0} = {1} & ({0} -> {2})", item.condition_on(how.one), item.condition_on(how.other), same));
    } else if (item.is_stream()) {
      const auto stream = [&](const std::string& trace) {
        const Item& own = item.side(trace);
        return fmt::format(
            "({})[{}]",
            how.within.empty() ? own.name : fmt::format("{} when {} & {}", own.operand, own.condition, how.within),
            trace);
      };
      streams.push_back(stream(how.one) + " = " + stream(how.other));
    } else if (item.timing == Timing::AtStart) {
      parts.push_back(same);
    } else {
      always.push_back(same);
      // The reset is one stutter segment, whatever the outputs do in it.
      const auto shown = [&](const Item& own) {
        return running.empty() ? own.operand : fmt::format("{} ? {} : 0", running, own.operand);
      };
      const bool is_apart = item.counterpart || has_named_index(item.operand);
      if (!is_apart) watched.push_back(shown(item));
      for (const std::string& trace : is_apart ? std::vector{how.one, how.other} : std::vector<std::string>())
        watched.push_back(running.empty() ? item.on(trace) : fmt::format("({})[{}]", shown(item.side(trace)), trace));
    }
  }
  std::vector<std::string> counted;
  if (!running.empty()) counted.push_back(fmt::format("{}[{}]", running, how.one));
  if (!how.within.empty()) counted.push_back(fmt::format("{0}[{1}] & {0}[{2}]", how.within, how.one, how.other));
  if (!always.empty()) {
    parts.push_back(fmt::format("G{} ({}{})", how.lockstep ? "" : "_{" + join(watched, ", ") + "}",
                                counted.empty() ? "" : join(counted, " & ") + " -> ", join(always, " & ")));
  }
  append(parts, streams);
  return parts;
}

}  // namespace hs
