// Reads and writes of variables. An index is never cut: out of range it reads `x`, and writes nothing.

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "readers/verilog/synthesis/execution.hpp"
#include "readers/verilog/synthesis/usage.hpp"

namespace hs::verilog {
namespace {

using Kind = Expression::Kind;
using words::kOne;
using words::kUndefined;
using words::kZero;
using words::number;
using words::part_of;

/// Outside every array.
constexpr std::int64_t kNowhere = std::int64_t{1} << 40U;

std::int64_t signed_size(std::size_t size) { return static_cast<std::int64_t>(size); }

const Shape& array_of(const Expression& select) { return *select.operands[0].shape; }

std::int64_t count_of(const Expression& select) {
  return signed_size(select.width() / array_of(select).element->width);
}

/// The place of a select's least significant element in its array.
std::int64_t position_of(const Expression& select, std::int64_t ordinal) {
  const Shape& array = array_of(select);
  const std::int64_t size = signed_size(array.size());
  ordinal = std::clamp(ordinal, -count_of(select), size);
  return array.ascends() ? size - ordinal - count_of(select) : ordinal;
}

/// By the standard no unsigned index is negative, but Icarus takes one for signed if it has bits to spare.
bool may_wrap(const Shape& array, std::size_t index_width) {
  const std::int64_t half = std::int64_t{1} << (std::min<std::size_t>(index_width, 48) - 1);
  return array.is_unpacked_array && array.low() < 0 && signed_size(array.size()) + 2 <= half &&
         -2 * array.low() <= half;
}

/// The same elements, in the opposite order.
Nets reversed(const Nets& nets, std::size_t each) {
  Nets result;
  for (std::size_t end = nets.size(); end > 0; end -= each)
    result.insert(result.end(), &nets[end - each], nets.data() + end);
  return result;
}

}  // namespace

Execution::Ordinal Execution::ordinal_of(const Expression& select) {
  constexpr std::size_t kBoundBits = 34;
  const Expression& base = select.operands[0];
  if (!base.shape->element) refuse(base.kind == Kind::Unsupported ? base.text : "a single bit has no parts to select");
  const Expression& index = select.operands[1];
  const Nets bits = value(index);
  const std::int64_t shift = select.bias - array_of(select).low();
  if (std::any_of(bits.begin(), bits.end(), words::is_unknown) && words::is_constant(bits)) return {kNowhere};
  if (const std::optional<std::int64_t> known = words::number_in(bits, index.is_signed())) return {*known + shift};
  if (!index.is_signed() && bits.back() != kZero && may_wrap(*base.shape, bits.size())) {
    refuse(
        "simulators differ on whether a large unsigned index wraps round to the negative bounds of an array; make the "
        "index signed, as in $signed({1'b0, i})");
  }
  const std::size_t width = std::max(bits.size() + 2, kBoundBits);
  Nets wide = bits;
  for (Net& bit : wide) bit = builder_.settled(bit);
  return {{},
          builder_.apply(Operation::Add, width, words::resized(wide, width, index.is_signed()), number(shift, width))};
}

Net Execution::is_inside(const Nets& ordinal, std::size_t size) {
  return builder_.less(ordinal, number(signed_size(size), ordinal.size()), false);
}

std::optional<Execution::Address> Execution::address_of(const Expression& expression) {
  if (mode_.is_initial || expression.kind != Kind::Select || expression.shape->is_unpacked_array ||
      !array_of(expression).is_unpacked_array)
    return std::nullopt;
  std::vector<const Expression*> selects;
  const Expression* base = &expression;
  for (; base->kind == Kind::Select && count_of(*base) == 1; base = base->operands.data()) selects.push_back(base);
  if (base->kind != Kind::Variable || storage_.locations.empty() || !storage_.locations[base->index].memory)
    return std::nullopt;

  const std::size_t width = bits::width_for(base->width() / expression.width());
  Address address{base->index, Nets(width, kZero)};
  for (auto select = selects.rbegin(); select != selects.rend(); ++select) {
    const Shape& array = array_of(**select);
    Ordinal ordinal = ordinal_of(**select);
    if (ordinal.known) ordinal.bits = number(*ordinal.known, 64);
    address.inside = builder_.both(address.inside, is_inside(ordinal.bits, array.size()));
    if (width == 0) continue;
    ordinal.bits.resize(bits::width_for(array.size()));
    const Nets stride = number(signed_size(array.element->width / expression.width()), width);
    const Nets step = builder_.apply(Operation::Multiply, width, words::resized(ordinal.bits, width, false), stride);
    address.bits = builder_.apply(Operation::Add, width, address.bits, step);
  }
  return address;
}

Nets Execution::part(const Expression& expression, std::int64_t first, std::size_t width) {
  if (expression.kind == Kind::Unsupported) refuse(expression.text);
  const std::int64_t from = std::max<std::int64_t>(first, 0);
  const std::int64_t end = std::min(first + signed_size(width), signed_size(expression.width()));
  if (from >= end) return Nets(width, kUndefined);
  if (from != first || end - from != signed_size(width))
    return part_of(part(expression, from, end - from), first - from, width);

  if (expression.kind == Kind::Constant) return part_of(expression.bits, first, width);
  if (expression.kind == Kind::Variable) return current(expression.index, first, width);
  if (expression.kind == Kind::Member)
    return part(expression.operands[0], first + signed_size(expression.index), width);
  if (expression.kind != Kind::Select) return part_of(value(expression), first, width);
  if (const std::optional<Address> address = address_of(expression)) {
    if (is_unheard(address->variable, {})) return unassigned(key_of(address->variable, 0), 0, width);
    const Nets word = builder_.read(*storage_.locations[address->variable].memory, address->bits);
    return builder_.choose(address->inside, part_of(word, first, width), Nets(width, kUndefined));
  }
  const Ordinal ordinal = ordinal_of(expression);
  if (!ordinal.known) return part_of(selected(expression, ordinal), first, width);
  const std::int64_t each = signed_size(array_of(expression).element->width);
  return part(expression.operands[0], position_of(expression, *ordinal.known) * each + first, width);
}

Nets Execution::selected(const Expression& select, const Ordinal& ordinal) {
  const Shape& array = array_of(select);
  const std::size_t each = array.element->width;
  const auto by_index = [&](const Nets& nets) { return array.ascends() ? reversed(nets, each) : nets; };
  const Nets table = by_index(value(select.operands[0]));
  const std::size_t width = ordinal.bits.size();
  if (each == 1 && select.width() > 1)
    return by_index(builder_.apply(Operation::Part, select.width(), table, ordinal.bits, false, true));
  Nets result;
  for (std::int64_t i = 0; i < count_of(select); ++i) {
    const Nets at = builder_.apply(Operation::Add, width, ordinal.bits, number(i, width));
    const Nets element = builder_.pick(table, each, part_of(at, 0, bits::width_for(array.size())));
    append(result, builder_.choose(is_inside(at, array.size()), element, Nets(each, kUndefined)));
  }
  return by_index(result);
}

Assignments::Key Execution::key_of(std::size_t variable, std::size_t word, bool is_nonblocking) const {
  const Variable& declared = design_.variables[variable];
  if (declared.kind != Variable::Kind::Local)
    return {is_nonblocking ? Key::Kind::Nonblocking : Key::Kind::Blocking, variable, word};
  if (is_nonblocking) refuse("a nonblocking assignment to a variable of a function or task is not supported");
  return {Key::Kind::Local, variable, word,
          declared.function && calls_.contains(*declared.function) ? calls_.at(*declared.function) : 0};
}

Nets Execution::current(std::size_t variable, std::size_t first, std::size_t width) {
  if (width > limits::kMemoryBits)
    refuse(fmt::format("this reads more bits at once than the limit of {}", limits::kMemoryBits));
  const std::size_t each = word_of(design_.variables[variable].shape)->width;
  const auto counts = [&](const Statement* loop) {
    return Usage(design_, loop->children[1]).assigned.contains(variable);
  };
  const bool is_sampled = is_sampling_ && design_.variables[variable].kind != Variable::Kind::Local &&
                          std::none_of(loops_.begin(), loops_.end(), counts);
  Nets result;
  for (std::size_t at = first; at < first + width; at = first + result.size()) {
    const Key key = key_of(variable, at / each);
    const std::size_t from = at % each;
    const std::size_t count = std::min(each - from, first + width - at);
    const Assigned* word = is_sampled ? nullptr : assignments_.find(key);
    const Nets written = word == nullptr ? Nets(count, kZero) : part_of(word->written, signed_size(from), count);
    const Nets assigned = word == nullptr ? written : part_of(word->value, signed_size(from), count);
    if (std::all_of(written.begin(), written.end(), [](Net net) { return net == kOne; })) {
      append(result, assigned);
      continue;
    }
    Nets before = unassigned(key, from, count);
    for (std::size_t i = 0; !is_sampled && mode_.own != nullptr && mode_.own->contains(variable) && i < count; ++i) {
      if (written[i] != kZero) continue;
      const Net stand_in = storage_.netlist.fresh(1)[0];
      early_reads_[stand_in] = {key, from + i, std::exchange(before[i], stand_in), builder_.place};
    }
    append(result, builder_.choose(written, assigned, before));
  }
  return result;
}

Nets Execution::refused(std::size_t width, const std::string& message) {
  return storage_.netlist.refused(width, builder_.place.says(message));
}

bool Execution::is_unheard(std::size_t variable, const Nets& nets) const {
  const std::optional<Sensitivity>& heard = mode_.sensitivity;
  if (!heard || !storage_.locations[variable].changes || heard->variables.contains(variable)) return false;
  if (mode_.own != nullptr && mode_.own->contains(variable)) return false;
  return nets.empty() || !std::all_of(nets.begin(), nets.end(), [&](Net net) { return heard->nets.contains(net); });
}

/// The bits of a word as the process finds them.
Nets Execution::unassigned(const Key& key, std::size_t first, std::size_t width) {
  const Variable& variable = design_.variables[key.variable];
  const std::string& name = variable.path.name;
  if (variable.kind == Variable::Kind::Local) {
    if (variable.has_unknown_default) return refused(width, "this may read a local variable that has no value yet");
    return Nets(width, variable.shape->has_two_states ? kZero : kUndefined);
  }
  if (storage_.locations.empty()) refuse(fmt::format("'{}' is no constant", name));
  const Location& location = storage_.locations[key.variable];
  const std::size_t each = word_of(variable.shape)->width;
  Nets nets(location.memory ? 0 : width);
  std::iota(nets.begin(), nets.end(), location.first + key.word * each + first);
  if (is_unheard(key.variable, nets)) {
    return refused(width,
                   fmt::format("this reads '{}', but does not run when it changes, so a simulator and the hardware "
                               "differ; {}",
                               name, call_depth_ > 0 ? "pass it as an argument, or use always_comb" : "use @*"));
  }
  if (location.memory && mode_.is_initial) {
    const std::size_t address = address_at(*variable.shape, key.word);
    const Nets at = number(signed_size(address), bits::width_for(variable.shape->width / each));
    return part_of(builder_.read(*location.memory, at), signed_size(first), width);
  }
  if (location.memory) {
    storage_.unfit.insert(key.variable);
    return Nets(width, kUndefined);
  }
  if (location.first == kZero)
    return refused(width, fmt::format("'{}' has more bits than the limit of {}", name, limits::kMemoryBits));
  for (Net& net : nets) {
    if (mode_.edges.contains(net)) edges_read_.insert(net);
    if (const auto forced = mode_.forced.find(net); forced != mode_.forced.end()) net = forced->second;
  }
  return nets;
}

std::vector<Execution::Window> Execution::windows(const Expression& target, std::optional<Address>& address) {
  const std::int64_t width = signed_size(target.width());
  if (target.kind == Kind::Variable || (address = address_of(target))) return {{kOne, 0, 0, width}};
  const std::vector<Window> outer = windows(target.operands[0], address);
  std::vector<Window> found;
  const auto add = [&](std::int64_t shift, Net enable) {
    for (const Window& window : outer) {
      const Window inner{builder_.both(window.enable, enable), window.offset + shift,
                         std::max<std::int64_t>(window.first - shift, 0), std::min(window.end - shift, width)};
      if (inner.enable != kZero && inner.first < inner.end) found.push_back(inner);
    }
  };
  if (target.kind == Kind::Member) {
    add(signed_size(target.index), kOne);
    return found;
  }
  const Ordinal ordinal = ordinal_of(target);
  const std::int64_t each = signed_size(array_of(target).element->width);
  if (ordinal.known) add(position_of(target, *ordinal.known) * each, kOne);
  if (!ordinal.known && array_of(target).width > limits::kMemoryBits)
    refuse(fmt::format("this array is no memory, and has more bits than the limit of {}", limits::kMemoryBits));
  for (std::int64_t at = 1 - count_of(target); !ordinal.known && at < signed_size(array_of(target).size()); ++at)
    add(position_of(target, at) * each, builder_.equal(ordinal.bits, number(at, ordinal.bits.size())));
  return found;
}

void Execution::assign(const Expression& target, const Nets& value, bool is_nonblocking) {
  // Every index is evaluated before any part is written, as in {i, a[i]} = b.
  struct Part {
    std::size_t variable;
    std::size_t first;  ///< In the value.
    std::optional<Address> address;
    std::vector<Window> windows;
  };
  std::vector<Part> parts;
  std::size_t used = 0;
  const std::function<void(const Expression&)> collect = [&](const Expression& part) {
    if (part.kind == Kind::Concatenate)
      return static_cast<void>(std::for_each(part.operands.rbegin(), part.operands.rend(), collect));
    const Expression* root = root_of(part);
    if (root == nullptr) {
      this->value(part);  // It may know a better reason.
      refuse("this kind of target is not supported");
    }
    Part& own = parts.emplace_back(Part{root->index, std::exchange(used, used + part.width()), {}, {}});
    own.windows = windows(part, own.address);
  };
  collect(target);
  if (used != value.size()) refuse("this target has another width than its value, which is not understood");

  for (const Part& part : parts) {
    const std::size_t each = word_of(design_.variables[part.variable].shape)->width;
    Assigned word{Nets(part.address ? each : 0), Nets(part.address ? each : 0)};
    for (const Window& window : part.windows) {
      const Nets bits = part_of(value, signed_size(part.first) + window.first, window.end - window.first);
      part.address ? assignments_.write(word, window.offset + window.first, bits, window.enable)
                   : store(part.variable, window.offset + window.first, bits, window.enable, is_nonblocking);
    }
    const Net reached = part.address ? builder_.both(guard_, part.address->inside) : kZero;
    if (reached == kZero) continue;
    for (Net& enable : word.written) enable = builder_.both(enable, reached);
    effects_.writes.push_back({part.variable, {part.address->bits, word.value, word.written, {}, 0, builder_.place}});
  }
}

void Execution::store(std::size_t variable, std::size_t first, const Nets& value, Net enable, bool is_nonblocking) {
  const Variable& declared = design_.variables[variable];
  if (declared.kind != Variable::Kind::Local) {
    if (storage_.locations.empty()) refuse(fmt::format("a constant function assigns '{}'", declared.path.name));
    if (storage_.locations[variable].memory && !mode_.is_initial) storage_.unfit.insert(variable);
  }
  const std::size_t each = word_of(declared.shape)->width;
  for (std::size_t done = 0, count = 0; done < value.size(); done += count) {
    const Key key = key_of(variable, (first + done) / each, is_nonblocking);
    const std::size_t from = (first + done) % each;
    count = std::min(each - from, value.size() - done);
    Assigned& word = assignments_.change(key, each);
    // `q = q` is how a latch says that it holds.
    const auto keeps = [&](std::size_t i) {
      const auto early = early_reads_.find(value[done + i]);
      return early != early_reads_.end() && early->second.key == key && early->second.bit == from + i &&
             word.written[from + i] == kZero;
    };
    for (std::size_t start = 0, end = 0; start < count; start = end + 1) {
      for (end = start; end < count && !keeps(end);) ++end;
      assignments_.write(word, from + start, part_of(value, signed_size(done + start), end - start), enable);
    }
  }
}

}  // namespace hs::verilog
