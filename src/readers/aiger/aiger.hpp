#pragma once

#include "model/model.hpp"

namespace hs {

/// Reads AIGER 1.9, ASCII or binary. Constraints and fairness restrict the traces; bad-state and justice properties
/// are only named. Signals called `d[0]`, `d[1]`, ... or `d<0>`, `d<1>`, ... also form the word `d`.
[[nodiscard]] Model read_aiger(const std::shared_ptr<const Source>& source);

}  // namespace hs
