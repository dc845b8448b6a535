#include "readers/expression/operations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

using Kind = Value::Kind;

bool same_words(const Value& a, const Value& b) {
  return a.kind == Kind::Word && b.kind == Kind::Word && a.bits.size() == b.bits.size() && a.is_signed == b.is_signed;
}

bool is_number(const Value& value) { return value.is_integer() || value.kind == Kind::Word; }

}  // namespace

void add_hazards(Circuit& circuit, std::vector<Hazard>& to, const std::vector<Hazard>& more, Signal guard) {
  for (const Hazard& hazard : more) {
    const Signal when = circuit.both(guard, hazard.when);
    if (when != kFalse) to.push_back({when, hazard.at, hazard.what});
  }
}

void merge_hazards(Circuit& circuit, std::vector<Hazard>& hazards) {
  const auto key = [](const Hazard& h) { return std::tuple(h.at.begin, h.at.end, std::string_view(h.what)); };
  std::erase_if(hazards, [](const Hazard& hazard) { return hazard.when == kFalse; });
  std::stable_sort(hazards.begin(), hazards.end(), [&](const Hazard& a, const Hazard& b) { return key(a) < key(b); });
  std::size_t kept = 0;
  for (const Hazard& hazard : hazards) {
    if (kept > 0 && key(hazards[kept - 1]) == key(hazard)) {
      hazards[kept - 1].when = circuit.either(hazards[kept - 1].when, hazard.when);
    } else {
      hazards[kept++] = hazard;
    }
  }
  hazards.resize(kept);
}

Signal any_hazard(Circuit& circuit, const std::vector<Hazard>& hazards) {
  Signals cases(hazards.size());
  std::transform(hazards.begin(), hazards.end(), cases.begin(), [](const Hazard& hazard) { return hazard.when; });
  return circuit.any(cases);
}

void Operations::mismatch(const Value& a, const Value& b) const {
  throw InputError(at_, fmt::format("type error: this operation does not take {} and {}", a.describe(), b.describe()));
}

void Operations::expect_word(const Value& value) const {
  if (value.kind != Kind::Word) throw InputError(at_, "type error: expected a word, found " + value.describe());
}

Signal Operations::truth(const Value& value) const {
  const bool is_bit =
      value.is_integer() ? value.low >= 0 && value.high <= 1 : value.kind == Kind::Word && value.bits.size() == 1;
  if (value.kind == Kind::Boolean || (lenient_ && is_bit)) return value.bits[0];
  throw InputError(at_, "type error: expected a Boolean, found " + value.describe());
}

std::int64_t Operations::constant(const Value& value) const {
  const std::optional<std::int64_t> number = value.constant();
  if (!number || !value.hazards.empty()) throw InputError(at_, "expected a constant integer");
  return *number;
}

std::size_t Operations::width(std::int64_t bit_count) const {
  if (bit_count < 1 || static_cast<std::size_t>(bit_count) > limits::kWordWidth) {
    throw InputError(at_, fmt::format("the width of a word must be from 1 to the limit of {}", limits::kWordWidth));
  }
  return bit_count;
}

Value Operations::fitted(const Value& value, const Value& like) const {
  const std::optional<std::int64_t> number = lenient_ ? value.constant() : std::nullopt;
  if (!number || same_words(value, like)) return value;
  if (like.kind == Kind::Array) {
    std::vector<Value> items;
    for (const Value& item : like.elements) items.push_back(fitted(value, item));
    return Value::array(std::move(items), like.low);
  }
  if (like.kind == Kind::Boolean && (*number == 0 || *number == 1))
    return Value::boolean(Signal::constant(*number == 1));
  if (like.kind == Kind::Scalar) return like.constant() ? value : Value::integer(*number);
  if (like.kind != Kind::Word) return value;
  const Value word = Value::word(bits::resize(value.bits, like.bits.size(), value.is_signed), like.is_signed);
  return word.constant() == number ? word : value;
}

std::pair<Value, Value> Operations::matched(const Value& a, const Value& b) const {
  const bool b_leads = !b.constant() || (a.constant() && b.kind == Kind::Word &&
                                         (a.kind != Kind::Word || b.bits.size() > a.bits.size()));
  return b_leads ? std::pair(fitted(a, b), b) : std::pair(a, fitted(b, a));
}

Value Operations::logical(Op op, const Value& left, const Value& right) {
  const auto [a, b] = matched(left, right);
  const auto gates = [&](const Signals& x, const Signals& y) {
    if (op == Op::And) return bits::both(circuit_, x, y);
    if (op == Op::Or || op == Op::Implies)
      return bits::invert(bits::both(circuit_, op == Op::Or ? bits::invert(x) : x, bits::invert(y)));
    return op == Op::Xor ? bits::differ(circuit_, x, y) : bits::invert(bits::differ(circuit_, x, y));
  };
  if (a.kind != Kind::Word || b.kind != Kind::Word) return Value::boolean(gates({truth(a)}, {truth(b)})[0]);
  if (!same_words(a, b)) mismatch(a, b);
  return Value::word(gates(a.bits, b.bits), a.is_signed);
}

std::pair<Signals, Signals> Operations::aligned(const Value& a, const Value& b) const {
  const bool scalars = a.kind == Kind::Scalar && b.kind == Kind::Scalar;
  if (!scalars && !same_words(a, b) && !(lenient_ && is_number(a) && is_number(b))) mismatch(a, b);
  const std::size_t common = std::max(a.bits.size() + (a.is_signed ? 0 : 1), b.bits.size() + (b.is_signed ? 0 : 1));
  return {bits::resize(a.bits, common, a.is_signed), bits::resize(b.bits, common, b.is_signed)};
}

Signal Operations::is_symbolic(const Value& scalar) {
  Signals guards;
  for (const auto& [name, guard] : scalar.symbols) guards.push_back(guard);
  return circuit_.any(guards);
}

Signal Operations::equal(const Value& a, const Value& b) {
  if (a.kind == Kind::Boolean || b.kind == Kind::Boolean) {
    if (a.kind != b.kind && !lenient_) mismatch(a, b);
    return circuit_.same(truth(a), truth(b));
  }
  Signals cases;
  if (a.kind == Kind::Array && b.kind == Kind::Array && a.elements.size() == b.elements.size()) {
    for (std::size_t i = 0; i < a.elements.size(); ++i) cases.push_back(equal(a.elements[i], b.elements[i]));
    return circuit_.all(cases);
  }
  const auto [x, y] = aligned(a, b);
  // A model may compare a mixed enumeration's symbol with a number; in a formula that is a slip.
  if (lenient_ && ((a.bits.empty() && b.is_integer()) || (b.bits.empty() && a.is_integer()))) mismatch(a, b);
  if (!a.bits.empty() && !b.bits.empty()) {
    cases.push_back(circuit_.all({bits::equal(circuit_, x, y), !is_symbolic(a), !is_symbolic(b)}));
  }
  const bool a_has_fewer = a.symbols.size() < b.symbols.size();
  const auto& more = a_has_fewer ? b.symbols : a.symbols;
  for (const auto& [name, guard] : a_has_fewer ? a.symbols : b.symbols) {
    if (const auto other = more.find(name); other != more.end()) cases.push_back(circuit_.both(guard, other->second));
  }
  return circuit_.any(cases);
}

Signal Operations::less(const Value& a, const Value& b) {
  if (!is_number(a) || !is_number(b)) mismatch(a, b);
  const auto [x, y] = aligned(a, b);
  if (a.is_integer() && b.is_integer() && (a.high < b.low || a.low >= b.high)) return Signal::constant(a.high < b.low);
  return bits::less(circuit_, x, y, true);
}

Value Operations::as_word(const Value& value, const Value& like) const {
  if (!lenient_ || !value.is_integer()) return value;
  return Value::word(bits::resize(value.bits, like.bits.size(), true), like.is_signed);
}

Value Operations::apply(Op op, const Signals& a, const Signals& b, bool is_signed) {
  if (op == Op::Plus) return Value::word(bits::add(circuit_, a, b), is_signed);
  if (op == Op::Minus) return Value::word(bits::subtract(circuit_, a, b), is_signed);
  if (op == Op::Times) return Value::word(bits::multiply(circuit_, a, b), is_signed);
  const auto [quotient, remainder] = bits::divide(circuit_, a, b, is_signed);
  Value result = Value::word(op == Op::Divide ? quotient : remainder, is_signed);
  result.hazards.push_back({!circuit_.any(b), at_, "divide by zero"});
  return result;
}

Value Operations::integer_arithmetic(Op op, const Value& a, const Value& b) {
  // Extended precision holds every product of two 64-bit bounds closely enough to compare it with the limit.
  using Bound = long double;
  const auto magnitude = [](const Value& v) { return std::max<Bound>(-static_cast<Bound>(v.low), v.high); };
  const Bound al = a.low;
  const Bound ah = a.high;
  std::array<Bound, 4> corners{};
  if (op == Op::Plus) corners = {al + b.low, ah + b.high, al + b.low, ah + b.high};
  if (op == Op::Minus) corners = {al - b.high, ah - b.low, al - b.high, ah - b.low};
  if (op == Op::Times) corners = {al * b.low, al * b.high, ah * b.low, ah * b.high};
  if (op == Op::Divide) corners = {a.low < 0 || b.low < 0 ? -magnitude(a) : 0, magnitude(a)};
  if (op == Op::Modulo) {
    const Bound most = std::max<Bound>(0, std::min(magnitude(a), magnitude(b) - 1));
    corners = {a.low < 0 ? -most : 0, a.high > 0 ? most : 0};
  }
  const auto [low, high] = std::minmax_element(corners.begin(), corners.end());
  constexpr Bound kLimit = 0x1p62L;
  if (*low < -kLimit || *high > kLimit)
    throw InputError(at_, "this can exceed the limit of 2^62 on integers; use words");
  const auto low_bound = static_cast<std::int64_t>(*low);
  const auto high_bound = static_cast<std::int64_t>(*high);
  const std::size_t needed = Value::integer({}, low_bound, high_bound).bits.size();
  const bool divides = op == Op::Divide || op == Op::Modulo;
  const std::size_t common = divides ? std::max({needed, a.bits.size(), b.bits.size()}) + 1 : needed;
  Value raw = apply(op, bits::resize(a.bits, common, true), bits::resize(b.bits, common, true), true);
  const std::optional<std::int64_t> exact = raw.constant();
  Value result = exact ? Value::integer(*exact) : Value::integer(raw.bits, low_bound, high_bound);
  result.hazards = std::move(raw.hazards);
  return result;
}

Value Operations::arithmetic(Op op, const Value& left, const Value& right) {
  const auto [a, b] =
      left.kind == Kind::Word || right.kind == Kind::Word ? matched(left, right) : std::pair(left, right);
  if (a.is_integer() && b.is_integer()) return integer_arithmetic(op, a, b);
  const Value x = b.kind == Kind::Word ? as_word(a, b) : a;
  const Value y = a.kind == Kind::Word ? as_word(b, a) : b;
  if (!same_words(x, y)) mismatch(a, b);
  return apply(op, x.bits, y.bits, x.is_signed);
}

Value Operations::shift(Op op, const Value& word, const Value& amount) {
  if (word.kind != Kind::Word || !is_number(amount)) mismatch(word, amount);
  const bool left = op == Op::ShiftLeft;
  const Signal fill = !left && word.is_signed ? word.bits.back() : kFalse;
  Value result = Value::word(bits::shift(circuit_, word.bits, amount.bits, left, fill), word.is_signed);
  Operations numbers(circuit_, at_, true);
  const Signal too_far = numbers.less(Value::integer(static_cast<std::int64_t>(word.bits.size())), amount);
  result.hazards.push_back(
      {circuit_.either(too_far, numbers.less(amount, Value::integer(0))), at_, "shift out of range"});
  return result;
}

Value Operations::concatenate(const Value& high, const Value& low) const {
  if (high.kind != Kind::Word || low.kind != Kind::Word) mismatch(high, low);
  Signals joined = low.bits;
  append(joined, high.bits);
  joined.resize(width(static_cast<std::int64_t>(joined.size())));
  return Value::word(joined, false);
}

Value Operations::slice(const Value& word, std::int64_t high, std::int64_t low) const {
  expect_word(word);
  const ShapePtr shape = word.shape();
  const auto place = [&](std::int64_t number) {
    const long double distance = static_cast<long double>(number) - shape->right;
    return shape->ascends() ? -distance : distance;
  };
  if (place(low) < 0 || place(low) > place(high) || place(high) >= shape->size()) {
    const bool is_usual = shape->right == 0 && shape->size() == shape->width && !shape->ascends();
    throw InputError(
        at_,
        fmt::format("{} has no {} [{}:{}]{}", word.describe(), shape->size() == shape->width ? "bits" : "elements",
                    high, low, is_usual ? "" : fmt::format("; it is declared [{}:{}]", shape->left, shape->right)));
  }
  const auto at = [&](long double element) {
    return word.bits.begin() + static_cast<std::ptrdiff_t>(element * shape->element->width);
  };
  return Value::word(Signals(at(place(low)), at(place(high) + 1)), false);
}

Value Operations::select(const Value& array, const Value& index) {
  if (lenient_ && array.kind == Kind::Word)
    return Value::shaped(slice(array, constant(index), constant(index)).bits, array.shape()->element);
  if (array.kind != Kind::Array || !is_number(index)) mismatch(array, index);
  Operations numbers(circuit_, at_, true);
  Value result = array.elements.back();
  std::vector<Hazard> hazards;
  Signals hits;
  for (std::size_t i = array.elements.size(); i-- > 0;) {
    hits.push_back(numbers.equal(index, Value::integer(array.low + static_cast<std::int64_t>(i))));
    if (hits.back() == kFalse) continue;
    result = choose(hits.back(), array.elements[i], result);
    add_hazards(circuit_, hazards, array.elements[i].hazards, hits.back());
  }
  const bool within = index.is_integer() && index.low >= array.low && index.high <= array.high;
  if (!within) hazards.push_back({!circuit_.any(hits), at_, "index an array out of its bounds"});
  result.hazards = std::move(hazards);
  return result;
}

Value Operations::choose(Signal condition, const Value& high, const Value& low) {
  if (high.kind == Kind::Boolean && low.kind == Kind::Boolean) {
    return Value::boolean(circuit_.choose(condition, high.bits[0], low.bits[0]));
  }
  if (same_words(high, low)) {
    Value word = Value::word(bits::choose(circuit_, condition, high.bits, low.bits), low.is_signed);
    if (high.declared == low.declared) word.declared = low.declared;
    return word;
  }
  if (high.kind == Kind::Array && low.kind == Kind::Array && high.elements.size() == low.elements.size()) {
    std::vector<Value> items;
    for (std::size_t i = 0; i < low.elements.size(); ++i) {
      items.push_back(choose(condition, high.elements[i], low.elements[i]));
      add_hazards(circuit_, items.back().hazards, high.elements[i].hazards, condition);
      add_hazards(circuit_, items.back().hazards, low.elements[i].hazards, !condition);
    }
    return Value::array(std::move(items), low.low);
  }
  if (high.kind != Kind::Scalar || low.kind != Kind::Scalar) {
    if (!lenient_) mismatch(high, low);
    const auto [a, b] = matched(high, low);
    return Operations(circuit_, at_, false).choose(condition, a, b);
  }
  Value result = high.bits.empty() || (condition == kFalse && !low.bits.empty()) ? low : high;
  if (!high.bits.empty() && !low.bits.empty() && !condition.is_constant()) {
    const auto [x, y] = aligned(high, low);
    result = Value::integer(bits::choose(circuit_, condition, x, y), std::min(high.low, low.low),
                            std::max(high.high, low.high));
  }
  result.hazards.clear();
  result.symbols.clear();
  for (const auto& [name, guard] : low.symbols) result.symbols[name] = circuit_.both(!condition, guard);
  for (const auto& [name, guard] : high.symbols) {
    const auto other = low.symbols.find(name);
    result.symbols[name] = circuit_.choose(condition, guard, other == low.symbols.end() ? kFalse : other->second);
  }
  return result;
}

void Operations::insert(Value& set, const Value& more, Signal guard) {
  set.kind = Kind::Set;
  if (more.kind == Kind::Set) {
    for (std::size_t i = 0; i < more.elements.size(); ++i)
      insert(set, more.elements[i], circuit_.both(guard, more.bits[i]));
    return;
  }
  const auto family = [](const Value& value) { return value.kind == Kind::Range ? Kind::Scalar : value.kind; };
  const Value& first = set.elements.empty() ? more : set.elements[0];
  const bool numbers = lenient_ && is_number(first) && is_number(more);
  if (more.kind == Kind::Array || (family(first) != family(more) && !numbers)) mismatch(first, more);
  if (set.elements.size() >= limits::kDeclarations) {
    throw InputError(at_, fmt::format("this set has more elements than the limit of {}", limits::kDeclarations));
  }
  set.elements.push_back(more);
  set.elements.back().hazards.clear();
  set.bits.push_back(guard);
}

Signal Operations::includes(const Value& whole, const Value& part) {
  Signals cases;
  if (part.kind == Kind::Set) {
    for (std::size_t i = 0; i < part.elements.size(); ++i) {
      cases.push_back(circuit_.implies(part.bits[i], includes(whole, part.elements[i])));
    }
    return circuit_.all(cases);
  }
  if (part.kind == Kind::Range) {
    if (static_cast<std::uint64_t>(part.high) - part.low >= limits::kArrayElements) {
      throw InputError(at_, "the range on the left of 'in' is too large");
    }
    for (std::int64_t i = 0; i <= part.high - part.low; ++i)
      cases.push_back(includes(whole, Value::integer(part.low + i)));
    return circuit_.all(cases);
  }
  if (whole.kind == Kind::Set) {
    for (std::size_t i = 0; i < whole.elements.size(); ++i) {
      cases.push_back(circuit_.both(whole.bits[i], includes(whole.elements[i], part)));
    }
    return circuit_.any(cases);
  }
  if (whole.kind != Kind::Range) return equal(whole, part);
  if (part.bits.empty() && part.kind == Kind::Scalar) return kFalse;
  Value number = part;
  number.symbols.clear();
  return circuit_.all(
      {!is_symbolic(part), !less(number, Value::integer(whole.low)), !less(Value::integer(whole.high), number)});
}

}  // namespace hs
