#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace hs {

/// Tarjan's strongly connected components, without recursion, on a graph that may grow as it is explored.
class ComponentSearch {
public:
  using Node = std::uint32_t;

  /// Calls `found(nodes)` for each component that `root` reaches and no earlier call has reported, successors first.
  /// `successor(node, i)` is the node's i-th successor, or nothing after the last.
  template <class Successor, class Found>
  void explore(Node root, Successor&& successor, Found&& found) {
    if (order_of(root) != kUnseen) return;
    std::vector<Frame> frames;
    std::vector<Node> open;
    const auto enter = [&](Node node) {
      order_[node] = ++entered_;
      frames.push_back({node, 0, entered_, open.size()});
      open.push_back(node);
    };
    enter(root);
    while (!frames.empty()) {
      if (const std::optional<Node> next = successor(frames.back().node, frames.back().edge++)) {
        if (order_of(*next) == kUnseen) {
          enter(*next);
        } else {
          frames.back().low = std::min(frames.back().low, order_[*next]);
        }
        continue;
      }
      const Frame frame = frames.back();
      frames.pop_back();
      if (frame.low < order_[frame.node]) {
        frames.back().low = std::min(frames.back().low, frame.low);
        continue;
      }
      const std::vector<Node> component(open.begin() + static_cast<std::ptrdiff_t>(frame.base), open.end());
      open.resize(frame.base);
      for (const Node node : component) order_[node] = kDone;
      found(component);
    }
  }

private:
  static constexpr std::uint32_t kUnseen = 0;
  static constexpr std::uint32_t kDone = UINT32_MAX;

  struct Frame {
    Node node;
    std::uint32_t edge;
    std::uint32_t low;
    std::size_t base;
  };

  std::uint32_t order_of(Node node) {
    if (node >= order_.size()) order_.resize(node + 1, kUnseen);
    return order_[node];
  }

  std::vector<std::uint32_t> order_;
  std::uint32_t entered_ = 0;
};

}  // namespace hs
