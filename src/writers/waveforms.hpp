#pragma once

#include "writers/story.hpp"

namespace hs {

/// The part of an HTML report that draws the runs of a design as waveforms, with its style and its script.
[[nodiscard]] std::string waveforms_html(const Problem& problem, const Story& story);

}  // namespace hs
