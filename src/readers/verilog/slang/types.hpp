#pragma once

#include <functional>
#include <unordered_map>

#include "readers/verilog/code.hpp"
#include "readers/verilog/slang/tree.hpp"

namespace hs::verilog::slang {

/// The shapes of the types that slang prints, such as `logic signed[3:0]$[0:7]`.
class Types {
public:
  /// From a name with its scope, such as `fifo.T`, to the type parameter in force; null if there is none.
  using Parameters = std::function<ShapePtr(std::string_view)>;

  /// Notes the named types under a symbol.
  void collect(const Json& symbol);
  /// Null for a type that is no fixed number of bits.
  ShapePtr shape_of(const std::string& type, const Parameters& parameters);

private:
  ShapePtr parse(std::string_view& text, const Parameters& parameters);
  ShapePtr named(std::string_view& text, const Parameters& parameters);
  ShapePtr record(std::string_view& text, const Parameters& parameters);

  std::unordered_map<std::uint64_t, const std::string*> definitions_;
  /// The tree does not list the names that type parameters make. Each is known from where it is first seen.
  std::unordered_map<std::uint64_t, ShapePtr> parameters_;
  std::unordered_map<std::string, ShapePtr> known_;
};

/// The bits of a constant as slang prints it: `-3`, `4'sb1x0z` or `'{8'h1,8'h2}`. Empty if it has none.
[[nodiscard]] Nets bits_of(std::string_view constant);

}  // namespace hs::verilog::slang
