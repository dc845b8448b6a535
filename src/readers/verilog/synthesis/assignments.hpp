#pragma once

#include <map>

#include "readers/words/builder.hpp"

namespace hs::verilog {

/// What the statements that have run so far did to one word.
struct Assigned {
  words::Nets value;    ///< Of no account where it is not written.
  words::Nets written;  ///< By bit: the condition under which it was.
};

/// The assignments of a running process. Each branch that it is in has a layer of its own.
class Assignments {
public:
  struct Key {
    enum class Kind : std::uint8_t { Blocking, Nonblocking, Local, Label };

    auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr)

    Kind kind = Kind::Blocking;
    std::size_t variable = 0;  ///< Or the label.
    std::size_t word = 0;      ///< Counted from the least significant.
    std::size_t depth = 0;     ///< Tells the calls of a recursive function apart.
  };
  using Layer = std::map<Key, Assigned>;
  struct Branch {
    words::Net taken;
    Layer layer;
  };

  explicit Assignments(words::Builder& builder) : builder_(builder), layers_(1) {}

  [[nodiscard]] const Assigned* find(const Key& key) const;
  /// The entry in the top layer, to change.
  Assigned& change(const Key& key, std::size_t width);
  /// Writes bits of a word, from `first`, where `enable` holds.
  void write(Assigned& word, std::size_t first, const words::Nets& value, words::Net enable);
  /// `later` where it was written, and else `earlier`.
  Assigned overlay(const Assigned& later, const Assigned& earlier);

  [[nodiscard]] std::size_t depth() const { return layers_.size(); }
  void open() { layers_.emplace_back(); }
  Layer close();
  /// Adds to the top layer what the branches did, of which at most one is taken, or else what `otherwise` did.
  void merge(const std::vector<Branch>& branches, Layer otherwise);

private:
  Assigned choose(words::Net select, const Assigned& high, const Assigned& low);

  words::Builder& builder_;
  std::vector<Layer> layers_;
};

}  // namespace hs::verilog
