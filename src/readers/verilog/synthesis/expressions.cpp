#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "readers/verilog/synthesis/execution.hpp"

namespace hs::verilog {
namespace {

using Kind = Expression::Kind;
using words::kOne;
using words::kZero;

constexpr std::size_t kDeepestCall = 256;
constexpr std::int64_t kLongestPast = 4096;

}  // namespace

Nets Execution::value(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.kind) {
    case Kind::Constant: return expression.bits;
    case Kind::Variable:
    case Kind::Select:
    case Kind::Member: return part(expression, 0, expression.width());
    case Kind::Concatenate: {
      Nets once;
      for (const Expression& operand : operands) {
        const Nets bits = value(operand);
        once.insert(once.begin(), bits.begin(), bits.end());
      }
      Nets all;
      while (!once.empty() && all.size() < expression.width()) append(all, once);
      return all;
    }
    case Kind::Resize: return words::resized(value(operands[0]), expression.width(), expression.flag);
    case Kind::Operate: return words::resized(operate(expression), expression.width(), false);
    case Kind::Conditional: return conditional(expression);
    case Kind::Match: {
      const Nets selector = value(operands[0]);
      Net hit = kZero;
      for (auto label = operands.begin() + 1; label != operands.end(); ++label)
        hit = builder_.either(hit, matches(selector, operands[0].is_signed(), *label, expression.matching, nullptr));
      return {hit};
    }
    case Kind::Assign: {
      if (expression.is_delayed && mode_.is_initial) refuse(kDelayRefusal);
      Nets assigned = value(operands[1]);
      assign(operands[0], assigned, expression.flag);
      return assigned;
    }
    case Kind::Postfix: {
      Nets before = value(operands[0].operands[0]);
      value(operands[0]);
      return before;
    }
    case Kind::Call: return call(expression);
    case Kind::System: return system_function(expression);
    default: refuse(expression.kind == Kind::Range ? "a range is no value" : expression.text);
  }
}

Nets Execution::operate(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands;
  const Operation operation = expression.operation;
  const Nets a = value(operands[0]);
  if (operation == Operation::Both) {
    const Net first = builder_.any(a);
    return {first == kZero && has_effects(operands[1])
                ? kZero
                : builder_.both(first, builder_.any(value_if(first, operands[1])))};
  }
  const Nets b = operands.size() == 1 ? Nets() : value(operands[1]);
  const bool has_own_width = b.empty() || operation == Operation::Power || operation >= Operation::ShiftLeft;
  const bool is_predicate = operation >= Operation::Equal && operation <= Operation::Both;
  if ((!has_own_width && a.size() != b.size()) || (!is_predicate && a.size() != expression.width()))
    refuse("the operands of this operator differ in width, which is not understood");
  return builder_.apply(operation, a.size(), a, b, operands[0].is_signed(), operands.back().is_signed());
}

Nets Execution::value_if(Net condition, const Expression& expression) {
  if (condition == kOne || !has_effects(expression)) return value(expression);
  Nets result;
  when(builder_.settled(condition), [&] { result = value(expression); });
  return result;
}

Nets Execution::conditional(const Expression& expression) {
  const Net condition = test(expression.operands[0]);
  if (condition <= kOne) return value(expression.operands[condition == kOne ? 1 : 2]);
  const Nets high = value_if(condition, expression.operands[1]);
  return builder_.choose(condition, high, value_if(builder_.inverse(condition), expression.operands[2]));
}

Net Execution::matches(const Nets& selector, bool is_signed, const Expression& label, Matching matching,
                       std::vector<Pattern>* patterns) {
  const auto sized = [&](const Expression& side) {
    if (side.width() != selector.size() && side.kind != Kind::Unsupported)
      refuse("this label has another width than what it is compared with, which is not understood");
    return value(side);
  };
  if (label.kind != Kind::Range) {
    const Pattern pattern(selector, sized(label), matching);
    if (patterns != nullptr) patterns->push_back(pattern);
    return pattern.matches(builder_);
  }
  const Net below = builder_.less(selector, sized(label.operands[0]), is_signed);
  const Net above = builder_.less(sized(label.operands[1]), selector, is_signed);
  const Net hit = builder_.settled(builder_.inverse(builder_.either(below, above)));
  if (patterns != nullptr) patterns->emplace_back(Nets{hit}, Nets{kOne}, Matching::Exact);
  return hit;
}

Nets Execution::call(const Expression& expression) {
  const Function& function = design_.functions[expression.index];
  std::vector<Nets> inputs;
  for (std::size_t i = 0; i < function.inputs.size(); ++i) inputs.push_back(value(expression.operands[i]));
  const std::size_t depth = ++calls_[expression.index];
  if (++call_depth_ > kDeepestCall) refuse(fmt::format("calls are nested deeper than the limit of {}", kDeepestCall));
  if (depth > 1 && inputs.size() < expression.operands.size())
    refuse("recursion with output arguments is not supported");
  const Place place = builder_.place;
  std::vector<Key> outer_labels = std::exchange(labels_, {});

  assignments_.open();
  for (std::size_t i = 0; i < inputs.size(); ++i) store(function.inputs[i], 0, inputs[i], kOne, false);
  run(function.body);
  Nets result = function.result ? current(*function.result, 0, expression.width()) : Nets(expression.width(), kZero);
  --call_depth_;
  builder_.place = place;
  for (std::size_t i = inputs.size(); i < expression.operands.size(); ++i) value(expression.operands[i]);
  Assignments::Layer layer = assignments_.close();
  std::erase_if(layer, [&](const auto& entry) {
    const Key& key = entry.first;
    return key.kind == Key::Kind::Label ||
           (key.kind == Key::Kind::Local && design_.variables[key.variable].function == expression.index);
  });
  assignments_.merge({}, std::move(layer));

  labels_ = std::move(outer_labels);
  --calls_[expression.index];
  return result;
}

std::int64_t Execution::known(const Expression& expression, const char* what) {
  const std::optional<std::int64_t> number = words::number_in(value(expression), expression.is_signed());
  if (!number) refuse(fmt::format("{} must be a constant", what));
  return *number;
}

Nets Execution::sampled(const Expression& expression) {
  const bool outer = std::exchange(is_sampling_, true);
  Nets bits = value(expression);
  is_sampling_ = outer;
  return bits;
}

Nets Execution::delayed(const Nets& bits, bool cleared) {
  if (!property_clock_) clocked_registers_.push_back(storage_.netlist.registers.size());
  return builder_.delayed(bits, property_clock_, cleared);
}

Nets Execution::past(const Expression& expression, std::int64_t cycles) {
  if (cycles < 1 || cycles > kLongestPast) refuse(fmt::format("$past looks back from 1 to {} cycles", kLongestPast));
  Nets bits = sampled(expression);
  for (; cycles > 0; --cycles) bits = delayed(bits, false);
  return bits;
}

Nets Execution::system_function(const Expression& expression) {
  const std::string& name = expression.text;
  const std::vector<Expression>& operands = expression.operands;
  const std::size_t width = expression.width();
  if (name == "$initstate") return builder_.apply(Operation::FirstStep, 1, {});
  if (name == "$anyseq") return storage_.netlist.fresh(width);
  if (name == "$anyconst") {
    Nets held = builder_.delayed(Nets(width), {}, false);
    storage_.netlist.registers.back().d = held;
    return held;
  }
  if ((name == "$random" || name == "$urandom") && operands.empty()) return Nets(width, words::kUndefined);
  if (name == "$past" && operands.size() == 2) return past(operands[0], known(operands[1], "the depth of $past"));
  if (operands.size() != 1) refuse(fmt::format("{} is not supported with these arguments", name));
  if (name == "$past") return past(operands[0], 1);

  const bool samples =
      name == "$sampled" || name == "$stable" || name == "$changed" || name == "$rose" || name == "$fell";
  Nets a = samples ? sampled(operands[0]) : value(operands[0]);
  if (name == "$sampled") return a;
  if (name == "$isunknown") return {std::any_of(a.begin(), a.end(), words::is_unknown) ? kOne : kZero};
  if (name == "$stable" || name == "$changed")
    return builder_.apply(name == "$stable" ? Operation::Equal : Operation::Unequal, 1, a, past(operands[0], 1));
  if (name == "$rose") return {builder_.both(a[0], builder_.inverse(past(operands[0], 1)[0]))};
  if (name == "$fell") return {builder_.both(builder_.inverse(a[0]), past(operands[0], 1)[0])};
  if (name == "$clog2") {
    const Nets less = builder_.apply(Operation::Subtract, a.size(), a, words::number(1, a.size()));
    Nets result(width, kZero);
    for (std::size_t i = 0; i < a.size(); ++i)
      result = builder_.choose(less[i], words::number(static_cast<std::int64_t>(i) + 1, width), result);
    return builder_.choose(builder_.any(a), result, Nets(width, kZero));
  }
  if (name != "$countones" && name != "$onehot" && name != "$onehot0") refuse(name + " is not supported");
  Nets count(bits::width_for(a.size() + 1), kZero);
  for (const Net bit : a)
    count = builder_.apply(Operation::Add, count.size(), count, words::resized({bit}, count.size(), false));
  if (name == "$countones") return words::resized(count, width, false);
  return builder_.apply(name == "$onehot" ? Operation::Equal : Operation::AtMost, 1, count,
                        words::number(1, count.size()));
}

Nets constant_value(const Elaborated& design, const Expression& expression, const Place& place, const Budget& budget) {
  Storage storage(design, budget);
  storage.builder.place = place;
  Nets bits = Execution(storage, {}).value(expression);
  if (!words::is_constant(bits)) storage.netlist.refuse("expected a constant", place);
  return bits;
}

}  // namespace hs::verilog
