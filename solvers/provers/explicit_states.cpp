// Explicit-state enumeration, with a third value for latches whose start is free, as in ternary simulation (Bryant,
// 1991). The graph has at least the paths of the system, so it proves emptiness and never refutes it.

#include "provers/explicit_states.hpp"

#include <array>
#include <bit>

#include "base/components.hpp"
#include "base/interner.hpp"
#include "base/sorted.hpp"
#include "provers/subject.hpp"
#include "simulation/lanes.hpp"

namespace hs {
namespace {

constexpr std::size_t kLanes = 64;
/// That a step may depend on.
constexpr int kMostChoices = 28;
/// More latches without a reset are taken for noise, not for choices.
constexpr std::size_t kMostFreeLatches = 16;
constexpr std::size_t kMostStateWords = 30'000'000;
constexpr std::size_t kMostSteps = 10'000'000;

/// Two bits for each leaf: it may be true, and it may be false. The latches come first, in whole words.
using Row = std::vector<std::uint64_t>;
using Square = std::array<std::uint64_t, kLanes>;

/// Swaps the off-diagonal blocks, from halves down to single bits.
void transpose(Square& square) {
  std::uint64_t low = 0xFFFF'FFFF;
  for (std::size_t width = kLanes / 2; width > 0; width /= 2, low ^= low << width) {
    for (std::size_t i = 0; i < kLanes; i = (i + width + 1) & ~width) {
      const std::uint64_t moved = (square[i] >> width ^ square[i + width]) & low;
      square[i] ^= moved << width;
      square[i + width] ^= moved;
    }
  }
}

void flip(Row& row, std::size_t bit) { row[bit / kLanes] ^= std::uint64_t{1} << bit % kLanes; }

class TernaryGraph {
public:
  explicit TernaryGraph(const System& system)
      : system_(system),
        circuit_(system.circuit),
        state_words_(2 * system.latches.size() / kLanes + 1),
        may_(2 * std::size_t{circuit_.size()}),
        needed_(circuit_.size()) {
    if (system.fairness.size() > kLanes) throw TooLarge("there are too many fairness conditions");
    for (const Latch& latch : system.latches) leaves_.push_back(latch.current);
    leaves_.resize(state_words_ * kLanes / 2, kUnset);
    append(leaves_, system.inputs);
    leaves_.resize((leaves_.size() / (kLanes / 2) + 1) * (kLanes / 2), kUnset);
    for (const Latch& latch : system.latches) roots_.push_back(latch.next);
    for (const Signals* signals : {&system.constraints, &system.fairness, &system.initial}) append(roots_, *signals);
    gates_ = circuit_.cone(roots_);
    std::erase_if(gates_, [this](Signal s) { return !circuit_.is_gate(s); });
    may_[kTrue.code()] = kAllLanes;
  }

  void explore(const Budget& budget) {
    start();
    for (std::uint32_t next = 1; !pending_.empty() || next < states_.size();) {
      budget.check();
      for (; pending_.size() < kLanes && next < states_.size(); ++next)
        pending_.push_back(leaving(next, states_[next]));
      const auto first = pending_.end() - static_cast<std::ptrdiff_t>(std::min(kLanes, pending_.size()));
      std::vector<Step> batch(std::make_move_iterator(first), std::make_move_iterator(pending_.end()));
      pending_.erase(first, pending_.end());
      take(batch);
      if (std::size_t{states_.size()} * state_words_ > kMostStateWords || (steps_ += batch.size()) > kMostSteps)
        throw TooLarge("there are too many states to list");
    }
  }

  [[nodiscard]] bool has_fair_cycle() const {
    const std::size_t conditions = system_.fairness.size();
    const std::uint64_t all = conditions == kLanes ? kAllLanes : (std::uint64_t{1} << conditions) - 1;
    std::vector<std::uint32_t> leader(edges_.size(), UINT32_MAX);
    bool found = false;
    const auto successor = [this](std::uint32_t state, std::size_t i) {
      return i < edges_[state].size() ? std::optional(edges_[state][i].target) : std::nullopt;
    };
    ComponentSearch().explore(kStart, successor, [&](const std::vector<std::uint32_t>& component) {
      for (const std::uint32_t state : component) leader[state] = component[0];
      std::optional<std::uint64_t> met;
      for (const std::uint32_t state : component) {
        for (const Arc& arc : edges_[state]) {
          if (leader[arc.target] == component[0]) met = met.value_or(0) | arc.may_meet;
        }
      }
      found = found || met == all;
    });
    return found;
  }

private:
  /// It stands for all initial states, and no edge enters it.
  static constexpr std::uint32_t kStart = 0;

  /// The steps from a state that agree with some choices.
  struct Step {
    std::uint32_t from;
    Row leaves;
  };
  struct Arc {
    std::uint32_t target;
    std::uint64_t may_meet;  ///< The fairness conditions.
  };

  [[nodiscard]] Step leaving(std::uint32_t state, Row latches) const {
    latches.resize(2 * leaves_.size() / kLanes, kAllLanes);
    return {state, std::move(latches)};
  }

  void start() {
    Row latches(state_words_, kAllLanes);
    for (std::size_t i = 0; i < system_.latches.size(); ++i) {
      const Reset reset = system_.latches[i].reset;
      if (reset == Reset::Free) chosen_latches_.push_back(system_.latches[i].current);
      if (reset != Reset::Free) flip(latches, 2 * i + (reset == Reset::One ? 1 : 0));
    }
    if (chosen_latches_.size() > kMostFreeLatches) chosen_latches_ = circuit_.support(system_.initial);
    states_({});
    edges_.resize(1);
    pending_.push_back(leaving(kStart, std::move(latches)));
  }

  [[nodiscard]] Lanes unknown(Signal s) const { return may_[s.code()] & may_[(!s).code()]; }

  void simulate(const std::vector<Step>& batch) {
    for (std::size_t word = 0; word < batch[0].leaves.size(); ++word) {
      Square square{};
      for (std::size_t lane = 0; lane < batch.size(); ++lane) square[lane] = batch[lane].leaves[word];
      transpose(square);
      for (std::size_t bit = 0; bit < kLanes; ++bit) {
        const Signal leaf = leaves_[(word * kLanes + bit) / 2];
        if (leaf != kUnset) may_[leaf.code() + bit % 2] = square[bit];
      }
    }
    for (const Signal gate : gates_) {
      const Signal left = circuit_.left(gate);
      const Signal right = circuit_.right(gate);
      may_[gate.code()] = may_[left.code()] & may_[right.code()];
      may_[(!gate).code()] = may_[(!left).code()] | may_[(!right).code()];
    }
    count_work(5 * gates_.size() + 30 * leaves_.size());
  }

  /// Marks the lanes in which a node is unknown, and so is every node on some way from it to a root.
  void trace_unknowns() {
    std::fill(needed_.begin(), needed_.end(), 0);
    for (const Signal root : roots_) needed_[root.node()] = kAllLanes;
    for (auto gate = gates_.rbegin(); gate != gates_.rend(); ++gate) {
      const Lanes lanes = needed_[gate->node()] & unknown(*gate);
      needed_[circuit_.left(*gate).node()] |= lanes;
      needed_[circuit_.right(*gate).node()] |= lanes;
    }
  }

  /// Queues both values of one choice, in each lane that depends on any. Returns those lanes.
  Lanes split(std::vector<Step>& batch, Lanes alive, Lanes starting) {
    trace_unknowns();
    std::array<int, kLanes> choices{};
    Lanes divided = 0;
    const auto consider = [&](Signal leaf, std::size_t place, Lanes among) {
      const Lanes open = needed_[leaf.node()] & unknown(leaf) & among;
      for (Lanes rest = open; rest != 0; rest &= rest - 1) {
        const int lane = std::countr_zero(rest);
        if (++choices[lane] > kMostChoices) throw TooLarge("a step depends on too many choices");
        if (choices[lane] > 1) continue;
        flip(pending_.emplace_back(batch[lane]).leaves, 2 * place);
        flip(pending_.emplace_back(std::move(batch[lane])).leaves, 2 * place + 1);
      }
      divided |= open;
    };
    for (const Signal latch : chosen_latches_) consider(latch, system_.index(latch), alive & starting);
    for (const Signal input : system_.inputs) consider(input, state_words_ * kLanes / 2 + system_.index(input), alive);
    return divided;
  }

  void take(std::vector<Step>& batch) {
    simulate(batch);
    Lanes alive = kAllLanes >> (kLanes - batch.size());
    Lanes starting = 0;
    for (std::size_t lane = 0; lane < batch.size(); ++lane)
      starting |= batch[lane].from == kStart ? Lanes{1} << lane : 0;
    for (const Signal condition : system_.initial) alive &= may_[condition.code()] | ~starting;
    for (const Signal constraint : system_.constraints) alive &= may_[constraint.code()];
    alive &= ~split(batch, alive, starting);
    if (alive == 0) return;

    std::vector<Square> next(state_words_);
    for (std::size_t bit = 0; bit < 2 * system_.latches.size(); ++bit)
      next[bit / kLanes][bit % kLanes] = may_[(system_.latches[bit / 2].next ^ (bit % 2 != 0)).code()];
    Square met{};
    for (std::size_t i = 0; i < system_.fairness.size(); ++i) met[i] = may_[system_.fairness[i].code()];
    for (Square& square : next) transpose(square);
    transpose(met);
    for (Row target(state_words_); alive != 0; alive &= alive - 1) {
      const int lane = std::countr_zero(alive);
      for (std::size_t word = 0; word < state_words_; ++word) target[word] = next[word][lane];
      edges_[batch[lane].from].push_back({states_(target), met[lane]});
    }
    edges_.resize(states_.size());
  }

  const System& system_;
  const Circuit& circuit_;
  std::size_t state_words_;
  Signals leaves_;  ///< In the order of a row; kUnset pads.
  Signals chosen_latches_;
  Signals roots_;
  Signals gates_;
  std::vector<Lanes> may_;  ///< By the code of a signal: where it may be true.
  std::vector<Lanes> needed_;
  std::vector<Step> pending_;
  Interner<Row> states_;
  std::vector<std::vector<Arc>> edges_;
  std::size_t steps_ = 0;
};

}  // namespace

bool explicit_graph_is_empty(const System& system, const Budget& budget) {
  TernaryGraph graph(system);
  graph.explore(budget);
  return !graph.has_fair_cycle();
}

std::optional<Emptiness> by_explicit_states(const Subject& subject, const Budget& budget) {
  // This proof cannot be checked, so one that can is worth a short wait.
  constexpr double kInvariantSeconds = 0.1;
  if (!explicit_graph_is_empty(subject.system(), budget)) return std::nullopt;
  return subject.proved_without_invariant(kInvariantSeconds, budget);
}

}  // namespace hs
