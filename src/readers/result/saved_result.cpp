#include "readers/result/saved_result.hpp"

#include <fmt/core.h>

#include "readers/json_text.hpp"

namespace hs {
namespace {

using Json = nlohmann::json;

constexpr int kNewestVersion = 1;

constexpr int kDeepestSetup = 8;

int depth_of(const Json& json, int most) {
  int deepest = 0;
  for (auto item = json.begin(); json.is_structured() && most > 1 && item != json.end(); ++item)
    deepest = std::max(deepest, depth_of(*item, most - 1));
  return deepest + 1;
}

Reading reading_of(const Json& value) {
  if (value.is_boolean()) return {Reading::Kind::Boolean, value.get<bool>() ? "TRUE" : "FALSE"};
  if (value.is_number_integer()) return {Reading::Kind::Number, value.dump()};
  return {Reading::Kind::Text, value.get<std::string>()};
}

SavedTrace trace_of(const Json& json, const std::string& file) {
  SavedTrace trace;
  for (const Json& state : json.at("states").get_ref<const Json::array_t&>()) {
    std::map<std::string, Reading>& values = trace.states.emplace_back();
    for (const auto& [name, value] : state.get_ref<const Json::object_t&>()) values[name] = reading_of(value);
  }
  const Json& loop = json.at("loop");
  if (trace.states.empty() || (!loop.is_null() && (!loop.is_number_unsigned() || loop >= trace.states.size()))) {
    throw InputError("a trace needs at least one state, and its loop must be the index of one", file);
  }
  if (!loop.is_null()) trace.loop = loop.get<Position>();
  return trace;
}

}  // namespace

SavedResult read_saved_result(const Source& source) {
  const Json json = parse_json({&source, 0, source.text().size()});
  try {
    if (json.value("format_version", 1) > kNewestVersion) {
      throw InputError(fmt::format("this result has format version {}, and this release reads up to {}",
                                   json.at("format_version").dump(), kNewestVersion),
                       source.name());
    }
    if (!json.contains("traces"))
      throw InputError("this result has no counterexample or witness to replay", source.name());
    SavedResult result{json.at("verdict") == "holds" ? Verdict::Holds : Verdict::Violated, {}};
    for (const auto& [name, trace] : json.at("traces").get_ref<const Json::object_t&>())
      result.traces[name] = trace_of(trace, source.name());
    // Only what is flat enough to be a setup is written out again.
    if (json.contains("setup") && depth_of(json["setup"], kDeepestSetup) < kDeepestSetup)
      result.setup = json["setup"].dump();
    if (json.contains("formula") && json["formula"].is_string()) result.formula = json["formula"];
    return result;
  } catch (const Json::exception& error) {
    throw InputError("this is not a result of 'hyperstride check --json': " + json_complaint(error), source.name());
  }
}

}  // namespace hs
