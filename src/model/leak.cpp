#include "model/leak.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "base/interner.hpp"

namespace hs {
namespace {

/// By the node of a leaf: the port, or the design's own name for the register, or else any name for it.
std::unordered_map<std::uint32_t, const Symbol*> owners_of(const Model& model) {
  std::unordered_map<std::uint32_t, const Symbol*> owners;
  for (const bool is_own : {true, false}) {
    for (const Symbol& symbol : model.symbols()) {
      if ((symbol.is_register || symbol.role == Symbol::Role::Input) != is_own) continue;
      for (const Signal bit : symbol.storage) {
        if (model.system.circuit.is_leaf(bit)) owners.emplace(bit.node(), &symbol);
      }
    }
  }
  return owners;
}

}  // namespace

Leak trace_leak(const Model& model, const Run& one, const Run& other, const Symbol& output, Position at,
                const std::vector<std::string>& secrets) {
  struct Visit {
    Signal signal;
    Position at;
    std::size_t effect;  ///< The visit that led here.
  };
  const System& system = model.system;
  const auto owners = owners_of(model);
  const auto owner = [&](Signal leaf) { return owners.contains(leaf.node()) ? owners.at(leaf.node()) : nullptr; };
  std::vector<Visit> visits;
  std::unordered_set<std::uint64_t> seen;
  const auto visit = [&](Signal signal, Position time, std::size_t effect) {
    if (one.at(time)(signal) != other.at(time)(signal) && seen.insert(pack(time, signal.node())).second)
      visits.push_back({signal.plain(), time, effect});
  };
  for (const Signal bit : output.value.signals()) visit(bit, at, SIZE_MAX);

  Leak leak;
  std::size_t start = SIZE_MAX;
  for (std::size_t i = 0; i < visits.size() && leak.origin != Leak::Origin::Secret; ++i) {
    const auto [signal, time, effect] = visits[i];
    if (system.circuit.is_gate(signal)) {
      visit(system.circuit.left(signal), time, i);
      visit(system.circuit.right(signal), time, i);
    } else if (system.is_latch(signal) && time > 0) {
      visit(system.latch(signal).next, time - 1, i);
    } else {
      const Symbol* symbol = owner(signal);
      const Leak::Origin origin = symbol == nullptr ? Leak::Origin::Undefined
                                  : std::find(secrets.begin(), secrets.end(), symbol->name) != secrets.end()
                                      ? Leak::Origin::Secret
                                  : system.is_latch(signal)             ? Leak::Origin::Register
                                  : symbol->role == Symbol::Role::Input ? Leak::Origin::Input
                                                                        : Leak::Origin::Undefined;
      if (start != SIZE_MAX && origin >= leak.origin) continue;
      leak.origin = origin;
      start = i;
    }
  }

  std::unordered_set<const Symbol*> listed{nullptr, &output};
  for (std::size_t i = start; i != SIZE_MAX; i = visits[i].effect) {
    const Symbol* symbol = owner(visits[i].signal);
    if (i == start && leak.origin == Leak::Origin::Undefined) continue;
    if (listed.insert(symbol).second || (i == start && visits[i].at < at)) leak.path.push_back({symbol, visits[i].at});
  }
  leak.path.push_back({&output, at});
  return leak;
}

}  // namespace hs
