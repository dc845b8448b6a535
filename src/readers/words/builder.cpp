#include "readers/words/builder.hpp"

#include <algorithm>
#include <bit>

#include "readers/words/arithmetic.hpp"

namespace hs::words {
namespace {

using Op = Operation;

/// Compares the greatest value that `a` can have with the least of `b`: negative, zero or positive.
int compare_extremes(const Nets& a, const Nets& b, bool is_signed) {
  for (std::size_t i = a.size(); i-- > 0;) {
    const Net sign = is_signed && i + 1 == a.size() ? 1 : 0;
    const int most = a[i] <= kOne ? static_cast<int>(a[i] ^ sign) : 1;
    const int least = b[i] <= kOne ? static_cast<int>(b[i] ^ sign) : 0;
    if (most != least) return most - least;
  }
  return 0;
}

Nets shifted(Op operation, const Nets& a, std::size_t distance, bool is_signed) {
  distance = std::min(distance, a.size());
  Nets result(a.size(), operation == Op::ShiftRightKeepingSign && is_signed ? a.back() : kZero);
  const bool left = operation == Op::ShiftLeft;
  std::copy_n(a.data() + (left ? 0 : distance), a.size() - distance, result.data() + (left ? distance : 0));
  return result;
}

/// The result, where it is only the bits of an operand.
std::optional<Nets> rewired(Op operation, const Nets& a, const Nets& b, bool a_signed) {
  const std::optional<std::int64_t> right = number_in(b, false);
  if (!right || *right >> 60 != 0) return std::nullopt;
  const auto amount = static_cast<std::uint64_t>(*right);
  if (operation >= Op::ShiftLeft && operation <= Op::ShiftRightKeepingSign)
    return shifted(operation, a, amount, a_signed);
  // Arithmetic on an `x` spoils every bit.
  if (std::any_of(a.begin(), a.end(), is_unknown)) return std::nullopt;
  if ((operation == Op::Add || operation == Op::Subtract) && amount == 0) return a;
  if (operation == Op::Multiply && std::has_single_bit(amount))
    return shifted(Op::ShiftLeft, a, std::countr_zero(amount), false);
  return std::nullopt;
}

}  // namespace

bool is_constant(const Nets& nets) {
  return std::all_of(nets.begin(), nets.end(), [](Net net) { return is_constant(net); });
}

Nets number(std::int64_t value, std::size_t width) {
  Nets nets(width);
  for (std::size_t i = 0; i < width; ++i) nets[i] = value >> std::min<std::size_t>(i, 63) & 1;
  return nets;
}

std::optional<std::int64_t> number_in(const Nets& nets, bool is_signed) {
  constexpr std::size_t kWidest = 60;
  const Net sign = is_signed && !nets.empty() ? nets.back() : kZero;
  std::int64_t distance = 0;  // From 0, or from -1.
  for (std::size_t i = 0; i < nets.size(); ++i) {
    if (nets[i] > kOne) return std::nullopt;
    if (nets[i] != sign) distance = i < kWidest ? distance | std::int64_t{1} << i : std::int64_t{1} << kWidest;
  }
  return sign == kOne ? ~distance : distance;
}

Nets resized(Nets nets, std::size_t width, bool is_signed) {
  nets.resize(width, is_signed && !nets.empty() ? Net{nets.back()} : kZero);
  return nets;
}

Nets part_of(const Nets& nets, std::int64_t first, std::size_t width) {
  Nets part(width, kUndefined);
  const std::int64_t end = std::min(std::ssize(nets), first + static_cast<std::int64_t>(width));
  for (std::int64_t i = std::max<std::int64_t>(first, 0); i < end; ++i) part[i - first] = nets[i];
  return part;
}

Nets Builder::emit(Cell cell, std::size_t width) {
  if (cell.y.empty()) cell.y = netlist_.fresh(width);
  cell.place = place;
  return netlist_.cells.emplace_back(std::move(cell)).y;
}

Net Builder::inverse(Net net) {
  if (is_constant(net)) return net <= kOne ? net ^ 1U : kUndefined;
  if (const auto known = inverses_.find(net); known != inverses_.end()) return known->second;
  const Net result = emit({Op::Not, {}, {net}}, 1)[0];
  inverses_.emplace(result, net);
  return inverses_[net] = result;
}

Sense Builder::origin(Net net) const {
  const auto known = inverses_.find(net);
  return known != inverses_.end() && known->second < net ? Sense{known->second, true} : Sense{net};
}

bool Builder::are_opposite(Net a, Net b) const {
  const auto known = inverses_.find(a);
  return known != inverses_.end() && known->second == b;
}

Net Builder::both(Net a, Net b) {
  if (b < a) std::swap(a, b);
  if (a == kZero || are_opposite(a, b)) return kZero;
  if (a == kOne || a == b || is_unknown(b)) return is_unknown(b) ? kUndefined : b;
  if (is_unknown(a)) return emit({Op::And, {}, {a}, {b}}, 1)[0];
  const auto [gate, is_new] = gates_.try_emplace({a, b, kZero});
  if (is_new) gate->second = emit({Op::And, {}, {a}, {b}}, 1)[0];
  return gate->second;
}

Net Builder::choose(Net select, Net high, Net low) {
  if (select <= kOne || high == low) return select == kOne ? high : low;
  if (high <= kOne) return high == kOne ? either(select, low) : both(inverse(select), low);
  if (low <= kOne) return low == kOne ? either(inverse(select), high) : both(select, high);
  if (is_unknown(select) || is_unknown(high) || is_unknown(low))
    return emit({Op::Choose, {}, {low}, {high}, {select}}, 1)[0];
  const auto [gate, is_new] = gates_.try_emplace({select, high, low});
  if (is_new) gate->second = emit({Op::Choose, {}, {low}, {high}, {select}}, 1)[0];
  return gate->second;
}

Nets Builder::choose(Net select, const Nets& high, const Nets& low) {
  if (select <= kOne) return select == kOne ? high : low;
  Cell cell{Op::Choose, {}, {}, {}, {settled(select)}};
  for (std::size_t i = 0; i < low.size(); ++i) {
    if (high[i] == low[i]) continue;
    cell.a.push_back(low[i]);
    cell.b.push_back(high[i]);
  }
  Nets result = low;
  const std::size_t width = cell.a.size();
  if (width == 0) return result;
  const Nets chosen = width == 1 ? Nets{choose(cell.select[0], cell.b[0], cell.a[0])} : emit(std::move(cell), width);
  for (std::size_t i = 0, next = 0; i < low.size(); ++i) {
    if (high[i] != low[i]) result[i] = chosen[next++];
  }
  return result;
}

Nets Builder::choose(const Nets& selects, const Nets& high, const Nets& low) {
  Nets result;
  for (std::size_t first = 0, end = 0; first < selects.size(); first = end) {
    while (end < selects.size() && selects[end] == selects[first]) ++end;
    const auto from = static_cast<std::int64_t>(first);
    const Nets run = choose(selects[first], part_of(high, from, end - first), part_of(low, from, end - first));
    result.insert(result.end(), run.begin(), run.end());
  }
  return result;
}

Net Builder::equal(const Nets& a, const Nets& b) {
  Cell cell{Op::Equal, {}, {}};
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] <= kOne && b[i] <= kOne && a[i] != b[i]) return kZero;
    if (a[i] == b[i] && !is_unknown(a[i])) continue;
    cell.a.push_back(a[i]);
    cell.b.push_back(b[i]);
  }
  if (cell.a.empty()) return kOne;
  if (is_constant(cell.a) && is_constant(cell.b)) return kUndefined;
  if (cell.a.size() == 1) return bitwise(Op::Xnor, cell.a, cell.b)[0];
  return emit(std::move(cell), 1)[0];
}

Net Builder::less(const Nets& a, const Nets& b, bool is_signed) {
  const auto has_unknown = [](const Nets& nets) { return std::any_of(nets.begin(), nets.end(), is_unknown); };
  if (has_unknown(a) || has_unknown(b)) return kUndefined;
  if (compare_extremes(a, b, is_signed) < 0) return kOne;
  if (compare_extremes(b, a, is_signed) <= 0) return kZero;
  return emit({Op::Less, {}, a, b, {}, is_signed, is_signed}, 1)[0];
}

Nets Builder::bitwise(Operation operation, const Nets& a, const Nets& b) {
  if (a.size() == 1 && operation <= Op::Or)
    return {operation == Op::Not ? inverse(a[0]) : operation == Op::And ? both(a[0], b[0]) : either(a[0], b[0])};
  Nets result(a.size());
  Cell cell{operation, {}, {}};
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Net one = operation == Op::Not ? a[i] : std::min(a[i], b[i]);
    const Net other = operation == Op::Not ? a[i] : std::max(a[i], b[i]);
    if (one > kOne && !is_constant(other)) {
      open.push_back(i);
      cell.a.push_back(a[i]);
      if (operation != Op::Not) cell.b.push_back(b[i]);
    } else if (operation == Op::And || operation == Op::Or) {
      result[i] = one == (operation == Op::And ? kZero : kOne) ? one : is_unknown(other) ? kUndefined : other;
    } else {
      const bool keeps = operation != Op::Not && one == (operation == Op::Xor ? kZero : kOne);
      result[i] = is_unknown(other) ? kUndefined : keeps ? other : inverse(other);
    }
  }
  const Nets computed = open.empty() ? Nets() : emit(std::move(cell), open.size());
  for (std::size_t i = 0; i < open.size(); ++i) result[open[i]] = computed[i];
  return result;
}

Nets Builder::reduce(Operation operation, const Nets& a) {
  const Net neutral = operation == Op::AllOf ? kOne : kZero;
  Nets open;
  std::copy_if(a.begin(), a.end(), std::back_inserter(open), [&](Net net) { return net != neutral; });
  if (operation != Op::Parity && std::find(open.begin(), open.end(), neutral ^ 1U) != open.end()) return {neutral ^ 1U};
  if (open.size() <= 1) return {open.empty() ? neutral : is_unknown(open[0]) ? kUndefined : open[0]};
  return is_constant(open) ? fold({operation, {}, open}, 1) : emit({operation, {}, open}, 1);
}

// The gates of a cell fold constants too, so each operation has one definition.
Nets Builder::fold(const Cell& cell, std::size_t width) {
  const bool moves_bits = cell.operation >= Op::ShiftLeft;
  if (std::any_of(cell.b.begin(), cell.b.end(), is_unknown) ||
      (!moves_bits && std::any_of(cell.a.begin(), cell.a.end(), is_unknown)))
    return Nets(width, kUndefined);
  const auto signals = [&](const Nets& nets) {
    Signals bits;
    for (const Net net : nets) bits.push_back(net <= kOne ? Signal::constant(net == kOne) : scratch_.add_input());
    return bits;
  };
  Cell sized{cell.operation, Nets(width), {}, {}, {}, cell.a_signed, cell.b_signed};
  const Signals a = signals(cell.a);
  const Signals result = compute(scratch_, sized, a, signals(cell.b), {});
  for (std::size_t i = 0; i < width; ++i) sized.y[i] = result[i].is_constant() ? result[i].code() : kUndefined;
  return std::move(sized.y);
}

Nets Builder::apply(Operation operation, std::size_t width, const Nets& a, const Nets& b, bool a_signed,
                    bool b_signed) {
  const bool is_signed = a_signed && b_signed;
  switch (operation) {
    case Op::Not:
    case Op::And:
    case Op::Or:
    case Op::Xor:
    case Op::Xnor: return bitwise(operation, a, b);
    case Op::Equal: return {equal(a, b)};
    case Op::Unequal: return {inverse(equal(a, b))};
    case Op::Less: return {less(a, b, is_signed)};
    case Op::Greater: return {less(b, a, is_signed)};
    case Op::AtMost: return {inverse(less(b, a, is_signed))};
    case Op::AtLeast: return {inverse(less(a, b, is_signed))};
    case Op::AllOf:
    case Op::AnyOf:
    case Op::Parity: return reduce(operation, a);
    case Op::NoneOf: return {inverse(any(a))};
    case Op::FirstStep: return emit({operation, {}, {}}, 1);
    default: break;
  }
  if (std::optional<Nets> wires = b.empty() ? std::nullopt : rewired(operation, a, b, a_signed)) return *wires;
  if (operation == Op::Add || operation == Op::Multiply) {
    if (std::optional<Nets> wires = rewired(operation, b, a, false)) return *wires;
  }
  Cell cell{operation, {}, a, b, {}, a_signed, b_signed};
  return is_constant(a) && is_constant(b) ? fold(cell, width) : emit(std::move(cell), width);
}

Nets Builder::pick(const Nets& table, std::size_t width, const Nets& index) {
  return table.size() == width ? table : emit({Op::Pick, {}, table, {}, index}, width);
}

Nets Builder::read(std::size_t memory, const Nets& address) {
  return emit({Op::Read, {}, address, {}, {}, false, false, static_cast<std::uint32_t>(memory)},
              netlist_.memories[memory].width());
}

void Builder::connect(const Nets& driven, const Nets& value) {
  if (!driven.empty()) emit({Op::Copy, driven, value}, driven.size());
}

Nets Builder::delayed(const Nets& value, const std::optional<Sense>& clock, bool cleared) {
  Register stored{netlist_.fresh(value.size()), value, clock, {}, place};
  for (std::size_t i = 0; cleared && i < value.size(); ++i) netlist_.initial.emplace_back(stored.q[i], kZero);
  return netlist_.registers.emplace_back(std::move(stored)).q;
}

}  // namespace hs::words
