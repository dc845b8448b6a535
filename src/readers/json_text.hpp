#pragma once

#include <nlohmann/json.hpp>

#include "base/diagnostic.hpp"

namespace hs {

/// The library's message without its error number.
inline std::string json_complaint(const nlohmann::json::exception& error) {
  const std::string_view text = error.what();
  return std::string(text.substr(text.find("] ") + 2));
}

/// Throws InputError, at the place, on bad syntax or nesting that no result or suite has.
inline nlohmann::json parse_json(const Span& span) {
  using Json = nlohmann::json;
  constexpr int kDeepest = 64;
  const auto guard = [&](int depth, Json::parse_event_t, const Json&) {
    if (depth > kDeepest) throw InputError(span, "this JSON nests too deeply");
    return true;
  };
  try {
    return Json::parse(std::string_view(span.source->text()).substr(span.begin, span.end - span.begin), guard);
  } catch (const Json::parse_error& error) {
    const std::string complaint = json_complaint(error);
    const std::size_t at = std::min(span.begin + std::max<std::size_t>(error.byte, 1) - 1, span.end);
    throw InputError({span.source, at, at}, "bad JSON: " + complaint.substr(complaint.find(": ") + 2, 200));
  } catch (const Json::exception& error) {
    throw InputError(span, "bad JSON: " + json_complaint(error));
  }
}

}  // namespace hs
