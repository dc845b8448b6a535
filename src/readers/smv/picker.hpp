#pragma once

#include "readers/expression/interpreter.hpp"
#include "readers/smv/domain.hpp"

namespace hs::smv {

/// What an assignment stores, unless it is blocked for want of a value in range.
struct Outcome {
  Signals bits;
  Signal blocked;
  std::vector<Hazard> hazards;
};

/// The bits that propose a value. They are made when first asked for, so an assignment without choice has none.
using Choice = std::function<const Signals&()>;

/// Turns the right side of an assignment into a function.
///
/// Where it offers a set, a proposal inside the set is taken and any other falls back on a member, so choice alone
/// never needs a constraint.
class Picker {
public:
  Picker(Interpreter& interpreter, Circuit& circuit, const Domain& domain, const Choice& choice)
      : interpreter_(interpreter), circuit_(circuit), domain_(domain), choice_(choice) {}

  Outcome pick(const Expr& expr);
  Outcome pick(const Value& offered, const Span& at);

private:
  /// The bits of the first alternative whose condition holds, or of the last.
  Signals first_of(const std::vector<std::pair<Signal, Signals>>& alternatives);

  Interpreter& interpreter_;
  Circuit& circuit_;
  const Domain& domain_;
  const Choice& choice_;
};

}  // namespace hs::smv
