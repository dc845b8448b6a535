#pragma once

#include <memory>
#include <string>

#include "base/diagnostic.hpp"

namespace hs {

/// A line of a design's source. It keeps the source alive.
struct Place {
  /// file:line; empty if it is not known.
  [[nodiscard]] std::string text() const { return source ? source->name() + ":" + std::to_string(line) : ""; }
  /// A message that points at the start of the line's text.
  [[nodiscard]] Diagnostic says(std::string message) const {
    if (!source) return Diagnostic(std::move(message));
    const std::size_t start = source->text().find_first_not_of(" \t", source->line_start(line - 1));
    return {{source.get(), start, start}, std::move(message)};
  }

  std::shared_ptr<const Source> source;
  std::size_t line = 0;  ///< From 1.
};

}  // namespace hs
