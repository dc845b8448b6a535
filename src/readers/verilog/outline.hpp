#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostic.hpp"

namespace hs::verilog {

/// A Verilog file, and what can be told of it without parsing it.
struct Outline {
  explicit Outline(std::shared_ptr<const Source> file);

  [[nodiscard]] const std::string& name() const { return source->name(); }
  [[nodiscard]] const std::string& text() const { return source->text(); }
  /// Where a token stands in the text.
  [[nodiscard]] std::size_t offset_of(std::string_view token) const { return token.data() - text().data(); }
  /// The parameters and enumeration constants of the packages, as `package::name`, and of one module.
  [[nodiscard]] std::vector<std::string> constants(const std::string& module) const;
  /// Where that module's `endmodule` stands; npos if it is not here.
  [[nodiscard]] std::size_t end_of(const std::string& module) const;

  std::shared_ptr<const Source> source;
  std::vector<std::string_view> tokens;  ///< Names, strings with their quotes, and single marks.
  std::set<std::string> defined;         ///< Modules, interfaces and packages.
  std::set<std::string> used;            ///< Every other name.
  std::vector<std::string> strings;
  bool tests_formal = false;
};

using Files = std::vector<std::shared_ptr<const Outline>>;

/// Throws InputError.
[[nodiscard]] std::shared_ptr<const Outline> read_outline(const std::string& path);
[[nodiscard]] bool is_identifier(std::string_view text);

}  // namespace hs::verilog
