#pragma once

#include <map>
#include <unordered_map>

#include "readers/verilog/outline.hpp"

namespace hs::verilog::slang {

/// Finds the lines of declarations and statements, which slang's tree does not give, by looking for their names in the
/// text. It serves messages alone. What a macro or an included fragment hides gets the line before it.
class Places {
public:
  /// The tokens of one module, interface or package.
  struct Unit {
    const Outline* file = nullptr;
    std::size_t first = 0;
    std::size_t end = 0;
    std::unordered_map<std::string_view, std::vector<std::size_t>> occurrences{};
  };

  /// A point in a unit, which moves forwards as the tree is read.
  struct Cursor {
    [[nodiscard]] Place place() const { return unit == nullptr ? Place() : unit->file->place_of(at); }
    /// Moves to the next statement that has these tokens in this order, if there is one, and gives its place.
    Place seek(const std::vector<std::string>& tokens);
    /// Where a name of this scope is declared.
    [[nodiscard]] Place declaration(const std::string& name) const;

    const Unit* unit = nullptr;
    std::size_t at = 0;
  };

  explicit Places(const Files& files);

  /// At the start of a unit.
  Cursor enter(const std::string& name);

private:
  std::map<std::string, Unit> units_;
};

}  // namespace hs::verilog::slang
