#pragma once

#include "logic/formula.hpp"

namespace hs::programs {

/// An equivalent formula in which the traces run their preludes side by side, where they did so one after another, as
/// in
/// `<x> (a[x] U (!a[x] & <y> (b[y] U (!b[y] & f))))`. Only the outermost operators are looked at.
[[nodiscard]] Formula with_parallel_preludes(Formulas& formulas, Formula formula);

}  // namespace hs::programs
