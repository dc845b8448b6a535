#include "readers/verilog/synthesis/assignments.hpp"

#include <algorithm>

namespace hs::verilog {
namespace {

using words::kOne;
using words::kZero;
using words::Net;
using words::Nets;

Assigned untouched(std::size_t width) { return {Nets(width, kZero), Nets(width, kZero)}; }

}  // namespace

const Assigned* Assignments::find(const Key& key) const {
  for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer) {
    if (const auto found = layer->find(key); found != layer->end()) return &found->second;
  }
  return nullptr;
}

Assigned& Assignments::change(const Key& key, std::size_t width) {
  if (const auto own = layers_.back().find(key); own != layers_.back().end()) return own->second;
  const Assigned* before = find(key);
  return layers_.back().emplace(key, before != nullptr ? *before : untouched(width)).first->second;
}

void Assignments::write(Assigned& word, std::size_t first, const Nets& value, Net enable) {
  const auto from = static_cast<std::ptrdiff_t>(first);
  Assigned part{value, Nets(value.size(), kOne)};
  if (enable != kOne) {
    part = choose(enable, part,
                  {words::part_of(word.value, from, value.size()), words::part_of(word.written, from, value.size())});
  }
  std::copy(part.value.begin(), part.value.end(), word.value.begin() + from);
  std::copy(part.written.begin(), part.written.end(), word.written.begin() + from);
}

Assigned Assignments::overlay(const Assigned& later, const Assigned& earlier) {
  Assigned result = earlier;
  for (std::size_t i = 0; i < result.value.size(); ++i) {
    if (earlier.written[i] == kZero) result.value[i] = later.value[i];
    result.written[i] = builder_.either(later.written[i], earlier.written[i]);
  }
  result.value = builder_.choose(later.written, later.value, result.value);
  return result;
}

Assigned Assignments::choose(Net select, const Assigned& high, const Assigned& low) {
  Assigned result = low;
  Nets taken = high.value;
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (high.written[i] == kZero) taken[i] = low.value[i];
    if (low.written[i] == kZero) result.value[i] = taken[i];
    const bool repeats = i > 0 && high.written[i] == high.written[i - 1] && low.written[i] == low.written[i - 1];
    result.written[i] = repeats ? result.written[i - 1] : builder_.choose(select, high.written[i], low.written[i]);
  }
  result.value = builder_.choose(select, taken, result.value);
  return result;
}

Assignments::Layer Assignments::close() {
  Layer top = std::move(layers_.back());
  layers_.pop_back();
  return top;
}

void Assignments::merge(const std::vector<Branch>& branches, Layer otherwise) {
  std::map<Key, std::size_t> widths;
  for (const auto& [key, word] : otherwise) widths.emplace(key, word.value.size());
  for (const Branch& branch : branches) {
    for (const auto& [key, word] : branch.layer) widths.emplace(key, word.value.size());
  }
  for (const auto& [key, width] : widths) {
    Assigned& word = change(key, width);
    const auto own = otherwise.find(key);
    Assigned result = own == otherwise.end() ? Assigned(word) : std::move(own->second);
    // The branches that leave the word alone share one choice.
    Net unchanged = kZero;
    for (const Branch& branch : branches) {
      if (const auto found = branch.layer.find(key); found != branch.layer.end()) {
        result = choose(branch.taken, found->second, result);
      } else if (own != otherwise.end()) {
        unchanged = builder_.either(unchanged, branch.taken);
      }
    }
    word = unchanged == kZero ? std::move(result) : choose(unchanged, word, result);
  }
}

}  // namespace hs::verilog
