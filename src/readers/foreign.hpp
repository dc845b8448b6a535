#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/diagnostic.hpp"

namespace hs {

/// If a file is in a format that we know and do not read: a message that names it, and the way round if there is one.
/// `source` is `bytes`, decoded.
[[nodiscard]] std::optional<std::string> foreign_format(std::string_view bytes, const Source& source);

}  // namespace hs
