#include "model/circuit.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/budget.hpp"
#include "base/interner.hpp"
#include "base/work.hpp"

namespace hs {

std::size_t SignalsHash::operator()(const Signals& signals) const {
  std::uint64_t hash = signals.size();
  for (const Signal s : signals) hash = SequenceHash()(hash + s.code());
  return hash;
}

Circuit::Circuit() : nodes_{{kUnset, kUnset}}, readers_{0}, table_(256, 0) {}

Signal Circuit::add(Signal left, Signal right) {
  if (nodes_.size() >= most_nodes_) throw TooLarge("the circuit has too many gates");
  nodes_.push_back({left, right});
  readers_.push_back(0);
  return Signal::of_node(size() - 1);
}

Signal Circuit::leaf() { return add(kUnset, Signal::of_code(leaves_++)); }

std::uint32_t& Circuit::slot(Signal a, Signal b) {
  const std::size_t mask = table_.size() - 1;
  for (std::size_t at = high_half(SequenceHash()(pack(a.code(), b.code())));; ++at) {
    std::uint32_t& entry = table_[at & mask];
    if (entry == 0 || (nodes_[entry].left == a && nodes_[entry].right == b)) return entry;
  }
}

// The two-level rules of Brummayer and Biere (2006) that never add a node.
std::optional<Signal> Circuit::absorb(Signal gate, Signal other) {
  if (!is_gate(gate)) return std::nullopt;
  const Signal a = left(gate);
  const Signal b = right(gate);
  bool clash = other == !a || other == !b;
  if (!clash && !other.negated() && is_gate(other)) {
    clash = left(other) == !a || left(other) == !b || right(other) == !a || right(other) == !b;
  }
  if (clash) return gate.negated() ? other : kFalse;
  if (other != a && other != b) return std::nullopt;
  return gate.negated() ? both(other, other == a ? !b : !a) : gate;
}

Signal Circuit::both(Signal a, Signal b) {
  if (b < a) std::swap(a, b);
  if (a == kFalse || a == !b) return kFalse;
  if (a == kTrue || a == b) return b;
  count_work(30);
  if (const auto simpler = absorb(b, a)) return *simpler;
  if (const auto simpler = absorb(a, b)) return *simpler;
  if (nodes_.size() * 2 > table_.size()) {
    std::size_t slots = table_.size();
    while (slots < nodes_.size() * 4) slots *= 2;
    table_.assign(slots, 0);
    for (std::uint32_t node = 1; node < size(); ++node) {
      if (nodes_[node].left != kUnset) slot(nodes_[node].left, nodes_[node].right) = node;
    }
  }
  std::uint32_t& entry = slot(a, b);
  if (entry == 0) {
    entry = add(a, b).node();
    for (const Signal operand : {a, b}) readers_[operand.node()] = readers_[operand.node()] == 0 ? 1 : 2;
  }
  return Signal::of_node(entry);
}

Signal Circuit::same(Signal a, Signal b) {
  const bool flipped = a.negated() != b.negated();
  a = a.plain();
  b = b.plain();
  if (b < a) std::swap(a, b);
  const Signal only_a = both(a, !b);
  return both(!only_a, !both(!a, b)) ^ flipped;
}

Signal Circuit::choose(Signal select, Signal high, Signal low) {
  if (high == low) return high;
  if (high == !low) return same(select, high);
  const Signal taken = both(select, high);
  return either(taken, both(!select, low));
}

Signal Circuit::all(Signals signals) {
  if (signals.empty()) return kTrue;
  for (std::size_t count = signals.size(); count > 1; count = (count + 1) / 2) {
    for (std::size_t i = 0; i < count; i += 2) {
      signals[i / 2] = i + 1 < count ? both(signals[i], signals[i + 1]) : signals[i];
    }
  }
  return signals[0];
}

Signal Circuit::any(Signals signals) {
  for (Signal& signal : signals) signal = !signal;
  return !all(std::move(signals));
}

void Circuit::note(WordOperation::Kind kind, const Signals& left, const Signals& right, Signal third,
                   const Signals& result) {
  constexpr std::size_t kMostOperations = 3000;
  // A comparison of 64 bits has one more for the sign.
  constexpr std::size_t kWidest = 65;
  if (operations_.size() == kMostOperations || left.size() < 2 || left.size() > kWidest || result == left ||
      result == right || std::all_of(result.begin(), result.end(), [](Signal bit) { return bit.is_constant(); }))
    return;
  operations_.push_back({kind, left, right, third, result});
}

std::optional<Multiplexer> Circuit::multiplexer(Signal s) const {
  if (!is_gate(s)) return std::nullopt;
  const Signal a = left(s);
  const Signal b = right(s);
  if (!a.negated() || !b.negated() || !is_gate(a) || !is_gate(b)) return std::nullopt;
  const bool flip = !s.negated();
  for (const auto& [select, high] : {std::pair(left(a), right(a)), std::pair(right(a), left(a))}) {
    if (left(b) == !select) return Multiplexer{select, high ^ flip, right(b) ^ flip};
    if (right(b) == !select) return Multiplexer{select, high ^ flip, left(b) ^ flip};
  }
  return std::nullopt;
}

Signals Circuit::conjuncts(Signal s) const {
  Signals found;
  std::unordered_set<std::uint32_t> seen{kTrue.code()};
  for (Signals pending{s}; !pending.empty();) {
    const Signal top = pending.back();
    pending.pop_back();
    if (!seen.insert(top.code()).second) continue;
    if (!top.negated() && is_gate(top) && !multiplexer(top)) {
      pending.insert(pending.end(), {right(top), left(top)});
    } else {
      found.push_back(top);
    }
  }
  return found;
}

Signals Circuit::cone(const Signals& roots) const {
  Signals found;
  std::vector<bool> seen(size());
  seen[0] = true;
  for (Signals pending = roots; !pending.empty();) {
    const Signal top = pending.back().plain();
    pending.pop_back();
    if (seen[top.node()]) continue;
    seen[top.node()] = true;
    found.push_back(top);
    if (is_gate(top)) pending.insert(pending.end(), {left(top), right(top)});
  }
  count_work(40 * found.size());
  std::sort(found.begin(), found.end());
  return found;
}

Signals Circuit::support(const Signals& roots) const {
  Signals found = cone(roots);
  std::erase_if(found, [this](Signal s) { return is_gate(s); });
  return found;
}

void Translation::bind(Signal node, Signal image) {
  // Many translations read only the early part of a large circuit.
  if (node.node() >= images_.size()) images_.resize(std::min<std::size_t>(2 * node.node() + 64, from_->size()), kUnset);
  images_[node.node()] = image ^ node.negated();
}

Signal Translation::build(Signal root) {
  // The image of a leaf may ask for others, which then use the stack above this call's part.
  const std::size_t floor = pending_.size();
  for (pending_.push_back(root.plain()); pending_.size() > floor;) {
    const Signal top = pending_.back();
    count_work(6);
    if (!from_->is_gate(top)) {
      pending_.pop_back();
      bind(top, leaf_image_(top));
      continue;
    }
    const Signal a = known(from_->left(top));
    const Signal b = known(from_->right(top));
    if (a == kFalse || b == kFalse || (a != kUnset && b != kUnset)) {
      bind(top, a == kFalse || b == kFalse ? kFalse : to_->both(a, b));
      pending_.pop_back();
    } else {
      pending_.push_back((a == kUnset ? from_->left(top) : from_->right(top)).plain());
    }
  }
  return known(root);
}

void Translation::carry_operations() {
  const auto is_copied = [this](const Signals& word) {
    return std::all_of(word.begin(), word.end(), [this](Signal bit) { return known(bit) != kUnset; });
  };
  const auto is_copied_gate = [this](Signal bit) { return from_->is_gate(bit) && known(bit) != kUnset; };
  for (std::size_t i = 0, count = from_->operations().size(); i < count; ++i) {
    // The list may be the one that grows.
    const WordOperation old = from_->operations()[i];
    if (std::none_of(old.result.begin(), old.result.end(), is_copied_gate) || !is_copied(old.left) ||
        !is_copied(old.right) || known(old.third) == kUnset)
      continue;
    to_->note(old.kind, (*this)(old.left), (*this)(old.right), known(old.third), (*this)(old.result));
  }
}

Signals Translation::operator()(const Signals& roots) {
  Signals images(roots.size());
  std::transform(roots.begin(), roots.end(), images.begin(), [this](Signal root) { return (*this)(root); });
  return images;
}

}  // namespace hs
