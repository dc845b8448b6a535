#include "readers/verilog/synthesis/patterns.hpp"

#include <algorithm>
#include <set>

namespace hs::verilog {
namespace {

using Cube = std::map<Net, Net>;

/// Splits on one net at a time (Shannon's expansion), until the work is spent.
bool covers(const std::vector<Cube>& cubes, std::int64_t& work) {
  if (std::any_of(cubes.begin(), cubes.end(), [](const Cube& cube) { return cube.empty(); })) return true;
  if (cubes.empty() || (work -= std::ssize(cubes)) < 0) return false;
  const Net split = cubes[0].begin()->first;
  for (const Net value : {words::kZero, words::kOne}) {
    std::vector<Cube> rest;
    for (const Cube& cube : cubes) {
      if (const auto own = cube.find(split); own == cube.end() || own->second == value)
        rest.emplace_back(cube).erase(split);
    }
    if (!covers(rest, work)) return false;
  }
  return true;
}

}  // namespace

Pattern::Pattern(const Nets& value, const Nets& label, Matching matching) {
  const auto is_wild = [&](Net net, bool in_label) {
    return matching == Matching::Floating
               ? net == words::kFloating
               : words::is_unknown(net) &&
                     (matching == Matching::Unknown || (matching == Matching::UnknownInLabel && in_label));
  };
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value[i] == label[i] || is_wild(value[i], false) || is_wild(label[i], true)) continue;
    const auto [lesser, greater] = std::minmax(value[i], label[i]);
    is_possible = is_possible && !words::is_constant(greater) && !words::is_unknown(lesser);
    nets.push_back(greater);
    wanted.push_back(lesser);
  }
}

bool are_complete(const std::vector<Pattern>& patterns) {
  std::vector<Cube> cubes;
  for (const Pattern& pattern : patterns) {
    Cube cube;
    bool is_cube = pattern.is_possible && words::is_constant(pattern.wanted);
    for (std::size_t i = 0; is_cube && i < pattern.nets.size(); ++i)
      is_cube = cube.emplace(pattern.nets[i], pattern.wanted[i]).first->second == pattern.wanted[i];
    if (is_cube) cubes.push_back(std::move(cube));
  }
  std::int64_t work = 200'000;
  return covers(cubes, work);
}

bool are_exclusive(const std::vector<Pattern>& patterns) {
  const Nets* nets = nullptr;
  std::set<Nets> seen;
  return std::all_of(patterns.begin(), patterns.end(), [&](const Pattern& pattern) {
    if (!pattern.is_possible) return true;
    if (nets == nullptr) nets = &pattern.nets;
    return *nets == pattern.nets && words::is_constant(pattern.wanted) && seen.insert(pattern.wanted).second;
  });
}

}  // namespace hs::verilog
