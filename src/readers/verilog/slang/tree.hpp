#pragma once

#include <nlohmann/json.hpp>
#include <string>

/// The elaborated design that `read_slang --dump-ast` prints.
namespace hs::verilog::slang {

using Json = nlohmann::json;

/// Null if there is no such field.
inline const Json& field(const Json& node, const char* key) {
  static const Json none;
  const auto found = node.find(key);
  return found == node.end() ? none : *found;
}

/// Empty if there is no such field.
inline const std::string& text(const Json& node, const char* key) {
  static const std::string none;
  const Json& found = field(node, key);
  return found.is_string() ? found.get_ref<const std::string&>() : none;
}

inline const std::string& kind(const Json& node) { return text(node, "kind"); }

inline std::uint64_t address(const Json& symbol) { return symbol.value("addr", std::uint64_t{0}); }

/// A link is the address of a symbol, a space, and its name.
inline std::uint64_t linked(const Json& node, const char* key) {
  return std::strtoull(text(node, key).c_str(), nullptr, 10);
}

inline std::string linked_name(const Json& node, const char* key) {
  return text(node, key).substr(text(node, key).find(' ') + 1);
}

/// The left and the right bound of a range such as `[3:0]`.
inline std::pair<std::int64_t, std::int64_t> bounds_of(const std::string& range) {
  return {std::atoll(range.c_str() + 1), std::atoll(range.c_str() + range.find(':') + 1)};
}

}  // namespace hs::verilog::slang
