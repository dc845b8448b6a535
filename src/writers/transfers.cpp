#include "writers/transfers.hpp"

#include <algorithm>

namespace hs {
namespace {

constexpr Position kLongestUnrolling = 100'000;

void collect(const Outline& node, std::vector<const Outline*>& comparisons) {
  if (node.op == Op::When) comparisons.push_back(&node);
  for (const Outline& operand : node.operands) collect(operand, comparisons);
}

const Snapshot& at_time(const Run& run, Position time) { return run.at(run.trace().at_time(time)); }

}  // namespace

std::vector<Transfers> transfers_of(const Problem& problem, const std::vector<const Run*>& runs) {
  std::vector<const Outline*> comparisons;
  collect(problem.outline, comparisons);
  std::vector<Transfers> lists;
  for (const Outline* comparison : comparisons) {
    Transfers list;
    for (const auto& [place, text] : comparison->streams) {
      if (place < runs.size()) list.sides.push_back({place, text, &problem.prefix[place].model->streams.at(text)});
    }
    if (list.sides.size() < 2) continue;
    // Two lassos repeat together within the product of their lengths.
    const auto span = static_cast<Position>(std::min<std::size_t>(
        kLongestUnrolling,
        (runs[list.sides[0].place]->length() + std::size_t{1}) * (runs[list.sides[1].place]->length() + 1)));
    for (Transfers::Side& side : list.sides) {
      const Run& run = *runs[side.place];
      for (Position time = 0; time < (run.loop() ? span : run.length()); ++time) {
        if (at_time(run, time)(side.stream->transfers)) side.times.push_back(time);
      }
    }
    const auto value = [&](const Transfers::Side& side, std::size_t n) {
      return read_value(side.stream->data, std::cref(at_time(*runs[side.place], side.times[n])));
    };
    for (std::size_t n = 0; n < std::min(list.sides[0].times.size(), list.sides[1].times.size()); ++n) {
      list.last_differs = value(list.sides[0], n) != value(list.sides[1], n);
      for (std::size_t i = 0; list.last_differs && i < 2; ++i) list.sides[i].times.resize(n + 1);
    }
    lists.push_back(std::move(list));
  }

  std::stable_partition(lists.begin(), lists.end(), [](const Transfers& list) { return list.last_differs; });
  std::vector<Position> ends;
  for (const Run* run : runs) ends.push_back(run->length());
  for (std::size_t i = 0; !lists.empty() && lists[0].last_differs && i < 2; ++i)
    ends[lists[0].sides[i].place] = lists[0].sides[i].times.back() + 1;
  for (Transfers& list : lists) {
    for (std::size_t i = 0; !list.last_differs && i < 2; ++i)
      std::erase_if(list.sides[i].times, [&](Position time) { return time >= ends[list.sides[i].place]; });
  }
  return lists;
}

}  // namespace hs
