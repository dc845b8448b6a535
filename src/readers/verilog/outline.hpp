#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "model/place.hpp"

namespace hs::verilog {

/// A Verilog file, and what can be told of it without parsing it: which files belong together, and where things stand.
struct Outline {
  explicit Outline(std::shared_ptr<const Source> file);

  [[nodiscard]] const std::string& name() const { return source->name(); }
  [[nodiscard]] const std::string& text() const { return source->text(); }
  [[nodiscard]] Place place_of(std::string_view part) const;
  [[nodiscard]] Place place_of(std::size_t token) const { return place_of(tokens[token]); }

  std::shared_ptr<const Source> source;
  std::vector<std::string_view> hiders;  ///< The comments such as `synopsys translate_off`.
  /// Names, strings with their quotes, and single marks. What those comments hide is left out.
  std::vector<std::string_view> tokens;
  std::set<std::string> defined;  ///< Modules, interfaces and packages.
  std::set<std::string> packages;
  std::set<std::string> used;         ///< Every other name.
  std::vector<std::string> includes;  ///< The strings that an `include may come to name.
  /// The names that stand before `'(`. An empty one means that a macro may supply any.
  std::set<std::string> casts;
  bool tests_formal = false;
};

using Files = std::vector<std::shared_ptr<const Outline>>;

/// Throws InputError.
[[nodiscard]] std::shared_ptr<const Outline> read_outline(const std::string& path);
[[nodiscard]] bool is_identifier(std::string_view text);
/// The name as Verilog must write it.
[[nodiscard]] std::string escaped(const std::string& name);
[[nodiscard]] bool opens_unit(std::string_view token);

}  // namespace hs::verilog
