#pragma once

#include <memory>
#include <string>

#include "base/diagnostic.hpp"

namespace hs {

/// Turns a text file as it was saved into a source: UTF-8, line feeds, and plain spaces.
/// Takes byte-order marks, UTF-16 with or without one, and Latin-1 wherever the bytes are no UTF-8.
[[nodiscard]] std::shared_ptr<const Source> decode(std::string name, std::string_view bytes);

}  // namespace hs
