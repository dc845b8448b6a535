#pragma once

#include <algorithm>
#include <vector>

namespace hs {

/// Makes a vector a set.
template <class T>
void sort_unique(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <class T>
bool is_subset(const std::vector<T>& part, const std::vector<T>& whole) {
  return part.size() <= whole.size() && std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace hs
