#pragma once

#include <memory>

#include "model/model.hpp"

namespace hs {

/// True iff the text starts as BTOR2 does.
[[nodiscard]] bool is_btor2(const Source& source);

/// Reads BTOR2 (Niemetz, Preiner, Wolf and Biere, 2018). Constraints and fairness restrict the traces. Bad-state
/// properties are named, and justice properties only counted.
[[nodiscard]] Model read_btor2(const std::shared_ptr<const Source>& source);

}  // namespace hs
