#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace hs {

/// A node of a circuit, or its negation. Node 0 is the constant false.
class Signal {
public:
  constexpr Signal() = default;
  static constexpr Signal of_code(std::uint32_t code) { return Signal(code); }
  static constexpr Signal of_node(std::uint32_t node) { return Signal(node << 1U); }
  static constexpr Signal constant(bool value) { return Signal(value ? 1 : 0); }

  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }
  [[nodiscard]] constexpr std::uint32_t node() const { return code_ >> 1U; }
  [[nodiscard]] constexpr bool negated() const { return (code_ & 1U) != 0; }
  [[nodiscard]] constexpr bool is_constant() const { return node() == 0; }
  [[nodiscard]] constexpr Signal plain() const { return of_node(node()); }

  constexpr Signal operator!() const { return Signal(code_ ^ 1U); }
  constexpr Signal operator^(bool negate) const { return negate ? !*this : *this; }
  constexpr auto operator<=>(const Signal&) const = default;  // NOLINT(modernize-use-nullptr)

private:
  constexpr explicit Signal(std::uint32_t code) : code_(code) {}

  std::uint32_t code_ = 0;
};

inline constexpr Signal kFalse = Signal::constant(false);
inline constexpr Signal kTrue = Signal::constant(true);
/// Marks an empty slot in a table of signals.
inline constexpr Signal kUnset = Signal::of_code(UINT32_MAX);

using Signals = std::vector<Signal>;

struct SignalsHash {
  std::size_t operator()(const Signals& signals) const;
};

/// `select ? high : low`
struct Multiplexer {
  Signal select;
  Signal high;
  Signal low;
};

/// What some gates compute, as words. This adds nothing to their meaning, but lets a prover reason on terms.
struct WordOperation {
  enum class Kind : std::uint8_t { Add, Multiply, Divide, Remainder, And, Xor, Choose, Equal, Less, SignedLess };

  Kind kind;
  Signals left;
  Signals right;
  Signal third;  ///< The carry into a sum, or what selects `left`.
  Signals result;
};

/// A hash-consed and-inverter graph with constant propagation. A gate is numbered after its operands.
class Circuit {
public:
  Circuit();

  /// A fresh variable. Leaves have ordinals 0, 1, 2, ... in order of creation.
  Signal leaf();
  Signal both(Signal a, Signal b);
  Signal either(Signal a, Signal b) { return !both(!a, !b); }
  Signal implies(Signal a, Signal b) { return !both(a, !b); }
  Signal same(Signal a, Signal b);
  Signal differ(Signal a, Signal b) { return !same(a, b); }
  Signal choose(Signal select, Signal high, Signal low);
  /// A balanced conjunction.
  Signal all(Signals signals);
  Signal any(Signals signals);

  /// Keeps the first few thousand that are not trivial.
  void note(WordOperation::Kind kind, const Signals& left, const Signals& right, Signal third, const Signals& result);
  /// Each comes after those that made its operands.
  [[nodiscard]] const std::vector<WordOperation>& operations() const { return operations_; }

  /// Past this many nodes, adding one throws TooLarge.
  void limit_size(std::size_t nodes) { most_nodes_ = nodes; }

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  [[nodiscard]] bool is_gate(Signal s) const { return nodes_[s.node()].left != kUnset; }
  [[nodiscard]] bool is_leaf(Signal s) const { return !s.is_constant() && !is_gate(s); }
  [[nodiscard]] std::uint32_t ordinal(Signal leaf) const { return nodes_[leaf.node()].right.code(); }
  [[nodiscard]] Signal left(Signal gate) const { return nodes_[gate.node()].left; }
  [[nodiscard]] Signal right(Signal gate) const { return nodes_[gate.node()].right; }
  /// True iff more than one gate reads the node.
  [[nodiscard]] bool is_shared(Signal s) const { return readers_[s.node()] > 1; }
  /// The multiplexer that `s` equals, if its gates have that shape. An equivalence has `low == !high`.
  [[nodiscard]] std::optional<Multiplexer> multiplexer(Signal s) const;
  /// The distinct operands of the largest tree of conjunctions under `s`; none for true.
  [[nodiscard]] Signals conjuncts(Signal s) const;
  /// The nodes that the roots depend on, operands first, as plain signals and without the constant.
  [[nodiscard]] Signals cone(const Signals& roots) const;
  /// The leaves of the cone.
  [[nodiscard]] Signals support(const Signals& roots) const;

private:
  struct Node {
    Signal left;
    Signal right;
  };

  Signal add(Signal left, Signal right);
  std::optional<Signal> absorb(Signal gate, Signal other);
  std::uint32_t& slot(Signal a, Signal b);

  std::vector<Node> nodes_;
  std::vector<std::uint8_t> readers_;
  std::vector<std::uint32_t> table_;
  std::vector<WordOperation> operations_;
  std::uint32_t leaves_ = 0;
  std::size_t most_nodes_ = std::size_t{1} << 30U;
};

/// Copies signals from one circuit to another, or to the same one, on demand and with the leaves replaced.
class Translation {
public:
  using LeafImage = std::function<Signal(Signal leaf)>;

  Translation(const Circuit& from, Circuit& to, LeafImage leaf_image)
      : from_(&from), to_(&to), leaf_image_(std::move(leaf_image)) {}

  Signal operator()(Signal root) {
    const Signal image = known(root);
    return image != kUnset ? image : build(root);
  }
  Signals operator()(const Signals& roots);
  /// Fixes the image of a node before it is asked for.
  void bind(Signal node, Signal image);
  /// Notes the images of the operations on words that have been copied so far.
  void carry_operations();
  /// The image if it has been built, else kUnset.
  [[nodiscard]] Signal known(Signal s) const {
    if (s.is_constant()) return s;
    return s.node() < images_.size() && images_[s.node()] != kUnset ? images_[s.node()] ^ s.negated() : kUnset;
  }

private:
  Signal build(Signal root);

  const Circuit* from_;
  Circuit* to_;
  LeafImage leaf_image_;
  Signals images_;
  Signals pending_;
};

}  // namespace hs
