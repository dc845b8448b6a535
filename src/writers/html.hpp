#pragma once

#include "logic/result.hpp"

namespace hs {

/// One self-contained page, without scripts, that shows the traces as timelines.
[[nodiscard]] std::string html_report(const Problem& problem, const Result& result);

}  // namespace hs
