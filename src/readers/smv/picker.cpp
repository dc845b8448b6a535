#include "readers/smv/picker.hpp"

#include "model/bits.hpp"

namespace hs::smv {
namespace {

constexpr const char* kOutOfRange = "take a variable out of its range";

}  // namespace

// Branches are encoded before they are joined, which keeps the multiplexers as narrow as the variable.
Outcome Picker::pick(const Expr& expr) {
  if (expr.op != Op::Case) return pick(interpreter_.value(expr), expr.span);
  Outcome result;
  Signals blocked;
  std::vector<std::pair<Signal, Signals>> branches;
  Signal reached = kTrue;
  for (std::size_t i = 0; i < expr.args.size(); i += 2) {
    const Value test = interpreter_.value(expr.args[i]);
    const Signal condition = interpreter_.operations(expr.args[i]).truth(test);
    const Signal taken = circuit_.both(reached, condition);
    Outcome branch = pick(expr.args[i + 1]);
    add_hazards(circuit_, result.hazards, test.hazards, reached);
    add_hazards(circuit_, result.hazards, branch.hazards, taken);
    blocked.push_back(circuit_.both(reached, any_hazard(circuit_, test.hazards)));
    blocked.push_back(circuit_.both(taken, branch.blocked));
    branches.emplace_back(condition, std::move(branch.bits));
    reached = circuit_.both(reached, !condition);
  }
  result.bits = first_of(branches);
  result.hazards.push_back({reached, expr.span, "fall off a case"});
  blocked.push_back(reached);
  result.blocked = circuit_.any(blocked);
  return result;
}

Signals Picker::first_of(const std::vector<std::pair<Signal, Signals>>& alternatives) {
  Signals result = alternatives.back().second;
  for (auto other = alternatives.rbegin() + 1; other != alternatives.rend(); ++other) {
    result = bits::choose(circuit_, other->first, other->second, result);
  }
  return result;
}

Outcome Picker::pick(const Value& offered, const Span& at) {
  Outcome result{{}, any_hazard(circuit_, offered.hazards), offered.hazards};
  if (offered.kind != Value::Kind::Set) {
    const Domain::Encoded encoded = domain_.encode(circuit_, offered, at);
    result.bits = encoded.bits;
    result.hazards.push_back({circuit_.both(!result.blocked, !encoded.fits), at, kOutOfRange});
    result.blocked = circuit_.either(result.blocked, !encoded.fits);
    return result;
  }
  const Signals& proposal = choice_();
  const Signal valid = domain_.valid(circuit_, proposal);
  std::vector<std::pair<Signal, Signals>> members;
  Signals available;
  Signals proposed;
  for (std::size_t i = 0; i < offered.elements.size(); ++i) {
    const Value& member = offered.elements[i];
    const Domain::Encoded encoded = domain_.encode(circuit_, member, at);
    const bool is_range = member.kind == Value::Kind::Range;
    const Signal matches =
        is_range
            ? circuit_.both(valid, Operations(circuit_, at, false).includes(member, domain_.decode(circuit_, proposal)))
            : bits::equal(circuit_, proposal, encoded.bits);
    available.push_back(circuit_.both(offered.bits[i], encoded.fits));
    proposed.push_back(circuit_.both(available.back(), matches));
    members.emplace_back(available.back(), encoded.bits);
    const Signal strays = is_range ? Signal::constant(!domain_.covers(member)) : !encoded.fits;
    result.hazards.push_back({circuit_.both(offered.bits[i], strays), at, kOutOfRange});
  }
  result.bits = bits::choose(circuit_, circuit_.any(proposed), proposal, first_of(members));
  result.blocked = circuit_.either(result.blocked, !circuit_.any(available));
  return result;
}

}  // namespace hs::smv
