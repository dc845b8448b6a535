// Conflict-driven clause learning, with watched literals and restarts as in MiniSat (Eén and Sörensson, 2003). It
// assigns only the cone of a question, as GipSAT does (Su and others, 2025).

#include "sat/cdcl.hpp"

#include <algorithm>
#include <utility>

#include "base/work.hpp"

namespace hs {
namespace {

/// Variable 0 switches on the extra clause of a call.
constexpr Cdcl::Literal kSwitch = 0;
constexpr Cdcl::Literal kNoLiteral = UINT32_MAX;
constexpr double kDecay = 0.95;
/// A variable whose activity is below this part of one bump is left to the plain order.
constexpr double kStale = 1e-3;
constexpr std::size_t kFirstRestart = 100;

}  // namespace

void Cdcl::add_variable(std::span<const Literal> operands) {
  Variable& variable = variables_.emplace_back();
  variable.first_operand = static_cast<std::uint32_t>(operands_.size());
  variable.operand_count = static_cast<std::uint32_t>(operands.size());
  for (const Literal operand : operands) operands_.push_back(operand / 2);
  cone_.push_back(variables_.size() == 1 ? kForGood : 0);
  values_.resize(2 * variables_.size());
  watches_.resize(2 * variables_.size());
  failed_in_.resize(2 * variables_.size());
}

void Cdcl::mark_cone(Literal root, std::uint32_t mark, std::vector<std::uint32_t>& members) {
  if (cone_[root / 2] >= mark) return;
  cone_[root / 2] = mark;
  members.push_back(root / 2);
  for (std::size_t i = members.size() - 1; i < members.size(); ++i) {
    const Variable& variable = variables_[members[i]];
    for (const std::uint32_t operand : std::span(operands_).subspan(variable.first_operand, variable.operand_count)) {
      if (cone_[operand] >= mark) continue;
      cone_[operand] = mark;
      members.push_back(operand);
    }
  }
}

// At level 0: drops false and repeated literals. False if the clause is true anyway.
bool Cdcl::simplify(std::vector<Literal>& clause) const {
  std::erase_if(clause, [this](Literal literal) { return values_[literal] < 0; });
  std::sort(clause.begin(), clause.end());
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  for (std::size_t i = 0; i < clause.size(); ++i) {
    if (is_true(clause[i]) || (i > 0 && clause[i] == (clause[i - 1] ^ 1U))) return false;
  }
  return true;
}

void Cdcl::add_clause(std::span<const Literal> literals, bool restricts) {
  backtrack(0);
  drop_temporary();
  scratch_.assign(literals.begin(), literals.end());
  // The cone counts even where a literal is already settled, as its definition must then be met.
  for (std::size_t i = 0; restricts && i < literals.size(); ++i) mark_cone(literals[i], kForGood, restricted_);
  if (contradictory_ || !simplify(scratch_)) return;
  if (scratch_.size() > 1) {
    lasting_.push_back(attach(scratch_, 0));
    return;
  }
  if (!scratch_.empty()) assign(scratch_[0], kNoClause);
  contradictory_ = scratch_.empty() || propagate() != kNoClause;
}

Cdcl::Clause Cdcl::attach(std::span<const Literal> literals, std::uint32_t glue) {
  const auto clause = static_cast<Clause>(arena_.size());
  arena_.insert(arena_.end(), {static_cast<std::uint32_t>(literals.size()), glue});
  arena_.insert(arena_.end(), literals.begin(), literals.end());
  watches_[literals[0]].push_back({clause, literals[1]});
  watches_[literals[1]].push_back({clause, literals[0]});
  return clause;
}

void Cdcl::drop_temporary() {
  for (const Clause clause : temporary_) {
    for (const Literal watched : literals_of(clause).first(2)) {
      std::vector<Watch>& watches = watches_[watched];
      *std::find_if(watches.rbegin(), watches.rend(), [&](const Watch& watch) { return watch.clause == clause; }) =
          watches.back();
      watches.pop_back();
    }
    wasted_ += arena_[clause] + 2;
  }
  temporary_.clear();
}

// At level 0: keeps the better half of the learnt clauses, and of all clauses only what is not yet settled.
void Cdcl::collect_garbage() {
  if (learnt_.size() + temporary_.size() > most_learnt_) {
    for (std::vector<Clause>* clauses : {&learnt_, &temporary_}) {
      std::sort(clauses->begin(), clauses->end(),
                [this](Clause a, Clause b) { return std::pair(arena_[a + 1], b) < std::pair(arena_[b + 1], a); });
      clauses->resize((clauses->size() + 1) / 2);
    }
    most_learnt_ += most_learnt_ / 20;
  }
  const std::vector<std::uint32_t> old = std::exchange(arena_, {});
  for (std::vector<Watch>& watches : watches_) watches.clear();
  for (std::vector<Clause>* clauses : {&lasting_, &learnt_, &temporary_}) {
    for (const Clause clause : std::exchange(*clauses, {})) {
      scratch_.assign(&old[clause + 2], &old[clause + 2] + old[clause]);
      if (!simplify(scratch_)) continue;
      // The switch is never settled, so a clause that has nothing else left keeps it twice.
      if (scratch_.size() == 1) scratch_.push_back(scratch_[0]);
      clauses->push_back(attach(scratch_, old[clause + 1]));
    }
  }
  wasted_ = 0;
}

void Cdcl::assign(Literal literal, Clause reason) {
  values_[literal] = 1;
  values_[literal ^ 1U] = -1;
  variables_[literal / 2].reason = reason;
  variables_[literal / 2].level = level();
  trail_.push_back(literal);
}

Cdcl::Clause Cdcl::propagate() {
  // A literal outside the cone never becomes false, so it satisfies its clause as well as a true one does.
  const bool everywhere = level() == 0;
  const auto satisfies = [&](Literal literal) {
    return values_[literal] > 0 ||
           (values_[literal] == 0 && (everywhere ? literal == (kSwitch ^ 1U) : !in_cone(literal)));
  };
  while (propagated_ < trail_.size()) {
    const Literal falsified = trail_[propagated_++] ^ 1U;
    std::vector<Watch>& watches = watches_[falsified];
    count_work(25 + 4 * watches.size());
    for (std::size_t i = 0; i < watches.size();) {
      Watch& watch = watches[i++];
      if (satisfies(watch.blocker)) continue;
      const std::span<Literal> literals = literals_of(watch.clause);
      if (literals[0] == falsified) std::swap(literals[0], literals[1]);
      watch.blocker = literals[0];
      if (satisfies(literals[0])) continue;
      const auto other =
          std::find_if(literals.begin() + 2, literals.end(), [this](Literal l) { return values_[l] >= 0; });
      if (other != literals.end()) {
        std::swap(literals[1], *other);
        watches_[literals[1]].push_back(watch);
        watches[--i] = watches.back();
        watches.pop_back();
      } else if (values_[literals[0]] < 0) {
        return watch.clause;
      } else {
        assign(literals[0], watch.clause);
      }
    }
  }
  return kNoClause;
}

void Cdcl::backtrack(std::uint32_t to) {
  if (level() <= to) return;
  for (std::size_t i = level_starts_[to]; i < trail_.size(); ++i) {
    const Literal literal = trail_[i];
    values_[literal] = values_[literal ^ 1U] = 0;
    variables_[literal / 2].phase = literal % 2 == 0;
    if (!heap_.empty() || to > 0) offer(literal / 2);
  }
  trail_.resize(propagated_ = level_starts_[to]);
  level_starts_.resize(to);
  next_leaf_ = 0;
}

bool Cdcl::is_implied(Literal literal) {
  const Clause reason = variables_[literal / 2].reason;
  if (reason == kNoClause) return false;
  const std::span<Literal> causes = literals_of(reason);
  return std::all_of(causes.begin(), causes.end(),
                     [this](Literal cause) { return variables_[cause / 2].seen || variables_[cause / 2].level == 0; });
}

// Learns at the first unique implication point. False if the extra clause alone is at fault.
bool Cdcl::learn(Clause conflict) {
  std::vector<Literal>& lemma = scratch_;
  lemma.assign(1, kNoLiteral);
  touched_.clear();
  std::size_t at = trail_.size();
  for (int open = 0; lemma[0] == kNoLiteral;) {
    for (const Literal literal : literals_of(conflict)) {
      Variable& variable = variables_[literal / 2];
      if (variable.seen || variable.level == 0) continue;
      variable.seen = true;
      touched_.push_back(literal);
      bump(literal / 2);
      if (variable.level == level()) {
        ++open;
      } else {
        lemma.push_back(literal);
      }
    }
    while (!variables_[trail_[--at] / 2].seen) continue;
    conflict = variables_[trail_[at] / 2].reason;
    if (--open == 0) lemma[0] = trail_[at] ^ 1U;
  }
  lemma.erase(std::remove_if(lemma.begin() + 1, lemma.end(), [this](Literal l) { return is_implied(l); }), lemma.end());
  for (const Literal literal : touched_) variables_[literal / 2].seen = false;
  increment_ /= kDecay;

  const auto level_of = [this](Literal literal) { return variables_[literal / 2].level; };
  std::sort(lemma.begin() + 1, lemma.end(), [&](Literal a, Literal b) { return level_of(a) > level_of(b); });
  std::uint32_t glue = 1;
  for (std::size_t i = 1; i < lemma.size(); ++i) glue += level_of(lemma[i]) != level_of(lemma[i - 1]) ? 1 : 0;
  if (lemma[0] == (kSwitch ^ 1U)) return false;
  backtrack(lemma.size() == 1 ? 0 : level_of(lemma[1]));
  if (lemma.size() == 1) {
    assign(lemma[0], kNoClause);
    return true;
  }
  const Clause clause = attach(lemma, glue);
  (std::find(lemma.begin(), lemma.end(), kSwitch ^ 1U) != lemma.end() ? temporary_ : learnt_).push_back(clause);
  assign(lemma[0], clause);
  return true;
}

// Marks the assumptions that make this one false.
void Cdcl::blame(Literal assumption) {
  failed_in_[assumption] = call_;
  if (variables_[assumption / 2].level == 0) return;
  variables_[assumption / 2].seen = true;
  for (std::size_t i = trail_.size(); i-- > level_starts_[0];) {
    Variable& variable = variables_[trail_[i] / 2];
    if (!variable.seen) continue;
    if (variable.reason == kNoClause) {
      failed_in_[trail_[i]] = call_;
    } else {
      for (const Literal cause : literals_of(variable.reason))
        variables_[cause / 2].seen = variables_[cause / 2].level > 0;
    }
    variable.seen = false;
  }
}

void Cdcl::sift_up(std::size_t place) {
  const std::uint32_t rising = heap_[place];
  for (; place > 0 && variables_[heap_[(place - 1) / 2]].activity < variables_[rising].activity;
       place = (place - 1) / 2) {
    heap_[place] = heap_[(place - 1) / 2];
    variables_[heap_[place]].heap_place = static_cast<std::int32_t>(place);
  }
  heap_[place] = rising;
  variables_[rising].heap_place = static_cast<std::int32_t>(place);
}

void Cdcl::offer(std::uint32_t variable) {
  if (variables_[variable].heap_place >= 0 || variables_[variable].activity < kStale * increment_ ||
      variable == kSwitch)
    return;
  heap_.push_back(variable);
  sift_up(heap_.size() - 1);
}

void Cdcl::bump(std::uint32_t variable) {
  constexpr double kLargest = 1e100;
  if ((variables_[variable].activity += increment_) > kLargest) {
    for (Variable& scaled : variables_) scaled.activity /= kLargest;
    increment_ /= kLargest;
  }
  if (variables_[variable].heap_place >= 0) sift_up(variables_[variable].heap_place);
}

std::uint32_t Cdcl::take_most_active() {
  const std::uint32_t top = heap_[0];
  std::size_t place = 0;
  for (std::size_t child = 1; child < heap_.size(); child = 2 * (place = child) + 1) {
    if (child + 1 < heap_.size() && variables_[heap_[child + 1]].activity > variables_[heap_[child]].activity) ++child;
    heap_[place] = heap_[child];
    variables_[heap_[place]].heap_place = static_cast<std::int32_t>(place);
  }
  if (place + 1 < heap_.size()) {
    heap_[place] = heap_.back();
    sift_up(place);
  }
  heap_.pop_back();
  variables_[top].heap_place = -1;
  return top;
}

// Once the leaves of the cone have values, propagation has given one to all of it.
Cdcl::Literal Cdcl::decision() {
  const auto as_before = [this](std::uint32_t variable) { return 2 * variable + (variables_[variable].phase ? 0 : 1); };
  while (!heap_.empty()) {
    const std::uint32_t variable = take_most_active();
    if (!is_assigned(2 * variable)) return as_before(variable);
  }
  for (; next_leaf_ < leaves_.size(); ++next_leaf_) {
    if (!is_assigned(2 * leaves_[next_leaf_])) return as_before(leaves_[next_leaf_]);
  }
  return kNoLiteral;
}

void Cdcl::prepare(std::span<const Literal> assumptions, std::span<const Literal> clause) {
  asked_.clear();
  for (const std::span<const Literal> roots : {assumptions, clause}) {
    for (const Literal literal : roots) mark_cone(literal, call_, asked_);
  }
  count_work(500 + 4 * (asked_.size() + restricted_.size()));
  leaves_.clear();
  next_leaf_ = 0;
  for (const std::vector<std::uint32_t>* members : {&asked_, &restricted_}) {
    for (const std::uint32_t variable : *members) {
      if (variables_[variable].operand_count == 0) leaves_.push_back(variable);
      if (!is_assigned(2 * variable)) offer(variable);
    }
  }
}

std::optional<bool> Cdcl::solve(std::span<const Literal> assumptions, std::span<const Literal> clause,
                                std::size_t most_conflicts, const Budget& budget) {
  constexpr std::size_t kTolerableWaste = 1 << 16;
  ++call_;
  for (const std::uint32_t variable : std::exchange(heap_, {})) variables_[variable].heap_place = -1;
  backtrack(0);
  drop_temporary();
  contradictory_ = contradictory_ || propagate() != kNoClause;
  if (contradictory_) return false;
  if (learnt_.size() > most_learnt_ || wasted_ > kTolerableWaste + arena_.size() / 2) collect_garbage();

  scratch_.assign(clause.begin(), clause.end());
  if (!clause.empty() && simplify(scratch_)) {
    if (scratch_.empty()) return false;
    scratch_.push_back(kSwitch ^ 1U);
    temporary_.push_back(attach(scratch_, 0));
  }
  prepare(assumptions, clause);

  std::size_t conflicts = 0;
  for (std::size_t restart_at = kFirstRestart;;) {
    if (const Clause conflict = propagate(); conflict != kNoClause) {
      contradictory_ = level() == 0;
      if (contradictory_ || !learn(conflict)) return false;
      ++conflicts;
      continue;
    }
    if (conflicts > most_conflicts) return std::nullopt;
    if (conflicts >= restart_at) {
      restart_at += kFirstRestart + restart_at / 16;
      backtrack(0);
      budget.check();
      if (learnt_.size() + temporary_.size() > most_learnt_) collect_garbage();
    }

    const bool assumes = level() <= assumptions.size();
    const Literal next = level() == 0 ? kSwitch : assumes ? assumptions[level() - 1] : decision();
    if (next == kNoLiteral) return true;
    if (values_[next] < 0) {
      blame(next);
      return false;
    }
    level_starts_.push_back(trail_.size());
    if (!is_assigned(next)) assign(next, kNoClause);
  }
}

}  // namespace hs
