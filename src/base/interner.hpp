#pragma once

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "base/work.hpp"

namespace hs {

constexpr std::uint64_t pack(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32U | low; }
constexpr std::uint32_t high_half(std::uint64_t packed) { return static_cast<std::uint32_t>(packed >> 32U); }
constexpr std::uint32_t low_half(std::uint64_t packed) { return static_cast<std::uint32_t>(packed); }

struct SequenceHash {
  std::size_t operator()(std::uint64_t number) const { return (number ^ number >> 29U) * 0x9E3779B97F4A7C15ULL; }
  template <class Number>
  std::size_t operator()(const std::vector<Number>& sequence) const {
    std::uint64_t hash = sequence.size();
    for (const Number number : sequence) hash = (*this)(hash + number);
    return hash;
  }
};

/// Numbers distinct keys 0, 1, 2, ... in order of arrival. References to keys stay valid.
template <class Key, class Hash = SequenceHash>
class Interner {
public:
  Interner() = default;
  Interner(const Interner&) = delete;
  Interner(Interner&&) noexcept = default;
  Interner& operator=(const Interner&) = delete;
  Interner& operator=(Interner&&) noexcept = default;
  ~Interner() = default;

  std::uint32_t operator()(const Key& key) {
    count_work(80);
    const auto [entry, fresh] = numbers_.try_emplace(key, size());
    if (fresh) keys_.push_back(&entry->first);
    return entry->second;
  }
  const Key& operator[](std::uint32_t number) const { return *keys_[number]; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(keys_.size()); }

private:
  std::unordered_map<Key, std::uint32_t, Hash> numbers_;
  std::vector<const Key*> keys_;
};

}  // namespace hs
