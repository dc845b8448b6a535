#include "properties/purge.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/text.hpp"
#include "provers/live_states.hpp"
#include "writers/formula_text.hpp"

namespace hs {
namespace {

/// Narrows the traces of a model by one wish after another, as far as some trace is left.
class Purge {
public:
  Purge(const Problem& alone, const Budget& budget) : query_(alone), logic_(query_.formulas.circuit), budget_(budget) {}

  Value probed(const Item& item) {
    return item.value.map([this](Signal bit) { return query_.formulas.probe(trace_var(0), bit); });
  }

  Formula always(Formula f) { return query_.formulas.always(lockstep(1), f); }

  Formula stays(const Value& value) {
    Signals kept;
    for (const Formula bit : value.identity(logic_))
      kept.push_back(logic_.same(bit, query_.formulas.next(lockstep(1), bit)));
    return always(logic_.all(kept));
  }

  /// FALSE, 0 or the first symbol, with no regard for the model. It is what most secrets can be.
  Value plainest(const Value& value, Signals& conditions) {
    Value result = value;
    result.hazards.clear();
    for (Value& element : result.elements) element = plainest(element, conditions);
    for (Signal& bit : result.bits) conditions.push_back(!std::exchange(bit, kFalse));
    for (auto& [name, guard] : result.symbols) {
      const bool chosen = value.bits.empty() && name == value.symbols.begin()->first;
      conditions.push_back(std::exchange(guard, Signal::constant(chosen)) ^ !chosen);
    }
    for (const Hazard& hazard : value.hazards) conditions.push_back(!hazard.when);
    return result;
  }

  /// Numbers come before symbols.
  Value least(const Value& value) {
    Value result = value;
    result.hazards.clear();
    for (const Hazard& hazard : value.hazards) grant(!hazard.when);
    for (Value& element : result.elements) element = least(element);
    Signals guards;
    for (const auto& [name, guard] : value.symbols) guards.push_back(guard);
    bool chosen = !value.bits.empty() && grant(!logic_.any(guards));
    const bool is_zero = !chosen || grant(!logic_.any(value.bits));
    for (std::size_t i = value.bits.size(); i-- > 0;) {
      const bool wanted = value.is_signed && i + 1 == value.bits.size();
      result.bits[i] = Signal::constant(!is_zero && grant(value.bits[i] ^ !wanted) == wanted);
    }
    for (auto& [name, guard] : result.symbols) {
      guard = Signal::constant(!chosen && grant(guard));
      chosen = chosen || guard == kTrue;
    }
    return result;
  }

  bool grant(Formula wish) {
    if (wish == kFalse) return false;
    const Formula before = std::exchange(query_.goal, logic_.both(query_.goal, wish));
    if (can_be_met(query_, budget_).value()) return true;
    query_.goal = before;
    return false;
  }

  Formula all(const Signals& formulas) { return logic_.all(formulas); }

private:
  Query query_;
  Circuit& logic_;
  const Budget& budget_;
};

}  // namespace

std::optional<std::vector<Value>> purged_values(const Problem& alone, const Items& secrets, const Budget& budget) {
  Purge purge(alone, budget);
  std::vector<Value> values;
  Signals plain;
  Signals steady;
  for (const Item& secret : secrets) {
    Signals conditions;
    const Value value = purge.probed(secret);
    values.push_back(purge.plainest(value, conditions));
    plain.push_back(secret.timing == Timing::Always ? purge.always(purge.all(conditions)) : purge.all(conditions));
    if (secret.timing == Timing::Always) steady.push_back(purge.stays(value));
  }
  if (purge.grant(purge.all(plain))) return values;
  if (!purge.grant(purge.all(steady))) return std::nullopt;
  for (std::size_t i = 0; i < secrets.size(); ++i) values[i] = purge.least(purge.probed(secrets[i]));
  return values;
}

std::string has_value(const std::string& name, const Value& constant) {
  if (constant.kind == Value::Kind::Boolean) return constant.bits[0] == kTrue ? name : "!" + name;
  std::vector<std::string> parts;
  for (const Value& element : constant.elements)
    parts.push_back(
        has_value(fmt::format("{}[{}]", name, constant.low + static_cast<std::int64_t>(parts.size())), element));
  if (!parts.empty()) return join(parts, " & ");
  for (const auto& [symbol, guard] : constant.symbols) {
    if (guard == kTrue) return fmt::format("{} = {}", name, quoted_if_needed(symbol));
  }
  const std::optional<std::int64_t> number = Value::word(constant.bits, constant.is_signed).constant();
  if (number && *number != INT64_MIN) return fmt::format("{} = {}", name, *number);
  std::string digits;
  for (auto bit = constant.bits.rbegin(); bit != constant.bits.rend(); ++bit) digits += *bit == kTrue ? '1' : '0';
  return fmt::format("{} = 0{}b_{}", name, constant.is_signed ? 's' : 'u', digits);
}

}  // namespace hs
