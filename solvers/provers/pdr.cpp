// Property-directed reachability, or IC3 (Bradley, 2011; Eén, Mishchenko and Brayton, 2011). Frame i is a set of
// clauses that hold for i steps. A state that leads to the target is blocked by a new clause, or traced back to the
// start. Once two frames are equal, they are an inductive invariant.

#include "provers/pdr.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/sorted.hpp"
#include "methods/journal.hpp"
#include "model/bits.hpp"

namespace hs {
namespace {

/// A solver keeps lemmas that later ones subsume, so it is rebuilt now and then.
constexpr std::size_t kCallsPerSolver = 20'000;
/// Counterexamples to generalisation (CTGs) to block before a literal is kept.
constexpr int kMaxCtgs = 2;
/// A frame in which so few states had to be blocked may have a proof already.
constexpr std::size_t kFewBlocked = 1;

std::uint64_t signature_of(const Signals& cube) {
  std::uint64_t signature = 0;
  for (const Signal literal : cube) signature |= std::uint64_t{1} << (literal.code() % 61);
  return signature;
}

void require_resets(ConeSolver& solver, const System& system, std::size_t from) {
  for (std::size_t i = from; i < system.latches.size(); ++i) {
    const Latch& latch = system.latches[i];
    if (latch.reset != Reset::Free) solver.require_any({latch.current ^ (latch.reset == Reset::Zero)});
  }
}

}  // namespace

Pdr::Pdr(const System& system, Signals twins)
    : system_(system), twins_(std::move(twins)), frames_(2), starts_(system.circuit) {
  for (const Signal condition : system.initial) starts_.require(condition);
}

ConeSolver& Pdr::solver(std::size_t frame) {
  std::unique_ptr<ConeSolver>& solver = frames_[frame].solver;
  if (solver && solver->calls() < kCallsPerSolver) return *solver;
  solver = std::make_unique<ConeSolver>(system_.circuit);
  for (const Signal constraint : system_.constraints) solver->require(constraint);
  if (frame == 0) {
    require_resets(*solver, system_, 0);
    for (const Signal condition : system_.initial) solver->require(condition);
  }
  for (std::size_t later = frame; frame > 0 && later < frames_.size(); ++later) {
    for (const Lemma& lemma : frames_[later].lemmas) solver->require_any(bits::invert(lemma.cube));
  }
  return *solver;
}

bool Pdr::may_start_in(const Cube& cube) {
  const auto excluded = [this](Signal literal) {
    return system_.latch(literal).reset == (literal.negated() ? Reset::One : Reset::Zero);
  };
  return std::none_of(cube.begin(), cube.end(), excluded) && (system_.initial.empty() || starts_.solve(cube, budget_));
}

Signals Pdr::after(const Cube& cube) const {
  Signals later;
  for (const Signal literal : cube) later.push_back(system_.latch(literal).next ^ literal.negated());
  return later;
}

bool Pdr::is_blocked(const Cube& cube, std::size_t frame, Cube* core) {
  Cube ordered = cube;
  std::stable_sort(ordered.begin(), ordered.end(),
                   [this](Signal a, Signal b) { return activity_[a.node()] > activity_[b.node()]; });
  const Signals later = after(ordered);
  ConeSolver& before = solver(frame - 1);
  if (before.solve(later, budget_, bits::invert(cube))) return false;
  if (core == nullptr) return true;
  Cube needed;
  Cube spare;
  for (std::size_t i = 0; i < ordered.size(); ++i) (before.failed(later[i]) ? needed : spare).push_back(ordered[i]);
  if (may_start_in(needed)) {
    const auto excluding =
        std::find_if(spare.begin(), spare.end(), [this](Signal literal) { return !may_start_in({literal}); });
    if (excluding != spare.end()) {
      needed.push_back(*excluding);
    } else {
      append(needed, spare);
    }
  }
  std::sort(needed.begin(), needed.end());
  *core = std::move(needed);
  return true;
}

bool Pdr::is_subsumed(const Cube& cube, std::size_t frame) const {
  const std::uint64_t absent = ~signature_of(cube);
  for (; frame < frames_.size(); ++frame) {
    for (const Lemma& lemma : frames_[frame].lemmas) {
      if ((lemma.signature & absent) == 0 && is_subset(lemma.cube, cube)) return true;
    }
  }
  return false;
}

const Pdr::Cube* Pdr::shortest_part(const Cube& cube, std::size_t frame) const {
  const std::uint64_t absent = ~signature_of(cube);
  const Cube* shortest = nullptr;
  for (const Lemma& lemma : frames_[frame].lemmas) {
    if (shortest != nullptr && shortest->size() <= lemma.cube.size()) continue;
    if ((lemma.signature & absent) == 0 && is_subset(lemma.cube, cube)) shortest = &lemma.cube;
  }
  return shortest;
}

// Keeps only the latches that justify the goals and the constraints, with the inputs as they are.
std::shared_ptr<const Pdr::Obligation> Pdr::lift(ConeSolver& model, Signals goals,
                                                 std::shared_ptr<const Obligation> successor) {
  const Circuit& circuit = system_.circuit;
  auto obligation = std::make_shared<Obligation>();
  obligation->successor = std::move(successor);
  for (const Signal input : system_.inputs) obligation->inputs.push_back(model.value(input));
  append(goals, system_.constraints);
  ++mark_;
  const auto is_free = [&](Signal s) { return marks_[s.node()] == mark_ || system_.is_input(s); };
  Signals choices;
  while (!goals.empty() || !choices.empty()) {
    if (goals.empty()) {
      // Either operand would do; by now one of them may be paid for.
      const Signal left = circuit.left(choices.back());
      const Signal right = circuit.right(choices.back());
      choices.pop_back();
      goals.push_back(is_free(right) ? right : left);
    }
    const Signal top = goals.back().plain();
    goals.pop_back();
    if (std::exchange(marks_[top.node()], mark_) == mark_) continue;
    if (system_.is_latch(top)) obligation->cube.push_back(top ^ !model.value(top));
    if (!circuit.is_gate(top)) continue;
    const bool left = model.value(circuit.left(top));
    const bool right = model.value(circuit.right(top));
    if (!left && !right) choices.push_back(top);
    if (right) goals.push_back(circuit.left(top));
    if (left) goals.push_back(circuit.right(top));
  }
  std::sort(obligation->cube.begin(), obligation->cube.end());
  return obligation;
}

// The "down" procedure of Hassan, Bradley and Somenzi (2013): a counterexample to generalisation is blocked if it can
// be, and otherwise joined to the cube.
bool Pdr::shrink_to_blocked(Cube& cube, std::size_t frame, const Cube& kept, bool block_ctgs) {
  for (int blocked = 0; !may_start_in(cube);) {
    if (is_blocked(cube, frame, &cube)) return true;
    if (!block_ctgs) return false;
    ConeSolver& model = *frames_[frame - 1].solver;
    Cube joined = cube;
    std::erase_if(joined, [&](Signal literal) { return !model.value(literal); });
    if (blocked < kMaxCtgs && frame > 1) {
      Signals goals;
      for (const Signal literal : cube) goals.push_back(system_.latch(literal).next);
      Cube ctg = lift(model, goals, nullptr)->cube;
      if (!may_start_in(ctg) && is_blocked(ctg, frame - 1, &ctg)) {
        ++blocked;
        learn(generalise(ctg, frame - 1, false), frame - 1);
        continue;
      }
    }
    if (!is_subset(kept, joined)) return false;
    blocked = 0;
    cube = std::move(joined);
  }
  return false;
}

Pdr::Cube Pdr::generalise(Cube cube, std::size_t frame, bool block_ctgs) {
  Cube order = cube;
  std::stable_sort(order.begin(), order.end(),
                   [this](Signal a, Signal b) { return activity_[a.node()] < activity_[b.node()]; });
  // A lemma that the frame before has too is likelier to last (Xia and others, 2023), so its literals are dropped last.
  if (const Cube* parent = shortest_part(cube, frame - 1)) {
    std::stable_partition(order.begin(), order.end(),
                          [&](Signal literal) { return !std::binary_search(parent->begin(), parent->end(), literal); });
  }
  Cube kept;
  for (const Signal literal : order) {
    Cube smaller = cube;
    if (std::erase(smaller, literal) == 0) continue;
    if (shrink_to_blocked(smaller, frame, kept, block_ctgs)) {
      cube = std::move(smaller);
      std::erase_if(kept, [&](Signal s) { return !std::binary_search(cube.begin(), cube.end(), s); });
    } else {
      kept.insert(std::lower_bound(kept.begin(), kept.end(), literal), literal);
    }
  }
  return cube;
}

void Pdr::add_lemma(const Cube& cube, std::size_t frame, std::size_t from) {
  const std::uint64_t signature = signature_of(cube);
  for (std::size_t at = 1; at <= frame; ++at) {
    std::erase_if(frames_[at].lemmas,
                  [&](const Lemma& old) { return (signature & ~old.signature) == 0 && is_subset(cube, old.cube); });
    if (at >= from && frames_[at].solver) frames_[at].solver->require_any(bits::invert(cube));
  }
  frames_[frame].lemmas.push_back({cube, signature});
}

std::size_t Pdr::learn(Cube cube, std::size_t frame) {
  while (frame + 1 < frames_.size() && is_blocked(cube, frame + 1, &cube)) ++frame;
  constexpr double kLargest = 1e100;
  if ((bump_ /= 0.99) > kLargest) {
    for (double& activity : activity_) activity /= kLargest;
    bump_ /= kLargest;
  }
  for (const Signal literal : cube) activity_[literal.node()] += bump_;
  add_lemma(cube, frame, 1);
  if (!twins_.empty()) learn_symmetric(std::move(cube), frame);
  return frame;
}

void Pdr::learn_symmetric(Cube cube, std::size_t frame) {
  for (Signal& literal : cube) {
    if (system_.index(literal) < twins_.size()) literal = twins_[system_.index(literal)] ^ literal.negated();
  }
  std::sort(cube.begin(), cube.end());
  if (!is_subsumed(cube, frame) && !may_start_in(cube) && is_blocked(cube, frame, &cube)) add_lemma(cube, frame, 1);
}

Trace Pdr::trace_from(const Obligation& first) {
  starts_.solve(first.cube, budget_);
  Trace trace;
  for (const Latch& latch : system_.latches) trace.start.push_back(starts_.value(latch.current));
  for (const Obligation* at = &first; at != nullptr; at = at->successor.get()) trace.inputs.push_back(at->inputs);
  return trace;
}

std::optional<Trace> Pdr::block(std::shared_ptr<const Obligation> bad) {
  // Lowest frame first, and there the newest.
  std::map<std::pair<std::size_t, long>, std::shared_ptr<const Obligation>> queue;
  long age = 0;
  if (may_start_in(bad->cube)) return trace_from(*bad);
  queue.emplace(std::pair(frames_.size() - 1, age), std::move(bad));
  while (!queue.empty()) {
    std::size_t frame = queue.begin()->first.first;
    const std::shared_ptr<const Obligation> obligation = queue.begin()->second;
    Cube core;
    if (is_subsumed(obligation->cube, frame)) {
      queue.erase(queue.begin());
    } else if (is_blocked(obligation->cube, frame, &core)) {
      queue.erase(queue.begin());
      frame = learn(generalise(std::move(core), frame, true), frame);
    } else {
      Signals goals;
      for (const Signal literal : obligation->cube) goals.push_back(system_.latch(literal).next);
      const auto earlier = lift(*frames_[frame - 1].solver, goals, obligation);
      if (may_start_in(earlier->cube)) return trace_from(*earlier);
      queue.emplace(std::pair(frame - 1, --age), earlier);
      continue;
    }
    if (frame + 1 < frames_.size()) queue.emplace(std::pair(frame + 1, --age), obligation);
  }
  return std::nullopt;
}

bool Pdr::propagate() {
  for (std::size_t frame = 1; frame + 1 < frames_.size(); ++frame) {
    const std::vector<Lemma> lemmas = frames_[frame].lemmas;
    for (const Lemma& lemma : lemmas) {
      Cube core = lemma.cube;
      if (is_subsumed(lemma.cube, frame + 1) ||
          (!invariant_.contains(core) && !is_blocked(lemma.cube, frame + 1, &core)))
        continue;
      add_lemma(core, frame + 1, core.size() < lemma.cube.size() ? 1 : frame + 1);
    }
    std::erase_if(frames_[frame].lemmas, [&](const Lemma& lemma) { return is_subsumed(lemma.cube, frame + 1); });
    inductive_from_ = frame + 1;
    if (frames_[frame].lemmas.empty()) return true;
  }
  return false;
}

// A few lemmas about a counter can keep each frame different from the next, long after the others make a proof.
std::unique_ptr<ConeSolver> Pdr::keep_inductive_subset() {
  std::vector<Cube> candidates;
  for (const Lemma& lemma : frames_.back().lemmas) {
    if (!invariant_.contains(lemma.cube)) candidates.push_back(lemma.cube);
  }
  while (true) {
    auto inside = std::make_unique<ConeSolver>(system_.circuit);
    for (const Signal constraint : system_.constraints) inside->require(constraint);
    for (const Cube& cube : invariant_) inside->require_any(bits::invert(cube));
    for (const Cube& cube : candidates) inside->require_any(bits::invert(cube));
    std::size_t failed = 0;
    for (std::size_t i = candidates.size(); i-- > 0;) {
      if (!inside->solve(after(candidates[i]), budget_)) continue;
      candidates.erase(candidates.begin() + static_cast<std::ptrdiff_t>(i));
      ++failed;
    }
    if (failed > 0) continue;
    invariant_.insert(candidates.begin(), candidates.end());
    return inside;
  }
}

std::vector<Signals> Pdr::unreachable() const {
  std::vector<Signals> cubes(invariant_.begin(), invariant_.end());
  for (std::size_t frame = inductive_from_; frame < frames_.size(); ++frame) {
    for (const Lemma& lemma : frames_[frame].lemmas) {
      if (!invariant_.contains(lemma.cube)) cubes.push_back(lemma.cube);
    }
  }
  return cubes;
}

std::optional<Trace> Pdr::reach_any(const Signals& targets, const Budget& budget) {
  budget_ = budget;
  activity_.resize(system_.circuit.size());
  marks_.resize(system_.circuit.size());
  if (known_latches_ < system_.latches.size()) {
    require_resets(starts_, system_, std::exchange(known_latches_, system_.latches.size()));
    frames_[0].solver.reset();
  }
  for (Signals open = targets;;) {
    const std::size_t top = frames_.size() - 1;
    std::size_t blocked = 0;
    for (const Signal target : open) {
      for (; solver(top).solve({target}, budget_); ++blocked) {
        if (std::optional<Trace> path = block(lift(*frames_[top].solver, {target}, nullptr))) return path;
      }
    }
    note_progress(Method::pdr, "frame", top);
    frames_.emplace_back();
    if (propagate()) return std::nullopt;
    if (blocked > kFewBlocked || top < next_subset_) continue;
    next_subset_ = top + 1 + top / 4;
    const std::unique_ptr<ConeSolver> inside = keep_inductive_subset();
    std::erase_if(open, [&](Signal target) { return !inside->solve({target}, budget_); });
    inductive_from_ = frames_.size();
    if (open.empty()) return std::nullopt;
  }
}

}  // namespace hs
