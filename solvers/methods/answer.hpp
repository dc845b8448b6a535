#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "check/certificate.hpp"
#include "check/goal_truth.hpp"
#include "lasso_query.hpp"
#include "logic/result.hpp"
#include "methods/strategy.hpp"

namespace hs {

/// What an engine makes of a query.
struct Answer {
  enum class Outcome {
    Found,       ///< `traces` make the goal true.
    Impossible,  ///< No traces do.
    Open,        ///< See `reason`. Any `traces` are a candidate that could not be confirmed.
  };

  static Answer found(std::vector<Trace> witness, std::optional<Position> at = {}) {
    return {Outcome::Found, std::move(witness), at, {}, {}};
  }
  static Answer impossible(std::shared_ptr<const Certificate> proof = {}, Credit due_to = {}) {
    Answer answer{Outcome::Impossible, {}, {}, {}, {}, std::move(proof)};
    answer.credit = std::move(due_to);
    return answer;
  }
  static Answer open(std::string why) { return {Outcome::Open, {}, {}, std::move(why), {}}; }
  static Answer nothing_up_to(Position last) {
    return {Outcome::Open, {}, last, "the search found nothing up to bound " + std::to_string(last), {}};
  }

  [[nodiscard]] bool is_verdict() const { return outcome != Outcome::Open; }

  Outcome outcome = Outcome::Open;
  std::vector<Trace> traces;
  std::optional<Position> bound;
  std::string reason;
  std::optional<bool> over_lassos;  ///< Whether the goal can be met when every trace is a short lasso.
  std::shared_ptr<const Certificate> certificate{};
  /// For prefixes: how they were shown to go on, as fair traces.
  Future future = Future::Unknown;
  std::string alignment{};           ///< For a proof on an aligned product: its scheduler, in words.
  bool is_checked_in_parts = false;  ///< It has no certificate, but each of its parts had one.
  Credit credit{};
  EqualRegisters equal_registers{};  ///< On every path of the product of two runs in lock step.
  ProofText proof{};
  std::function<std::string()> smt_lib{};  ///< Set for a proof on words, which has been checked.
};

/// What `search` says when it runs as this method; open if the method is not selected.
template <class Search>
Answer answer_as(Method::Id id, const Strategy& strategy, const Search& search) {
  return strategy.run(id, [&](const Strategy&) { return std::optional<Answer>(search()); })
      .value_or(Answer::open("none of its methods for this sentence is selected"));
}

/// How far an engine has come. Another thread may read it at any time.
struct Progress {
  std::atomic<Position> cleared{0};  ///< No counterexample or witness has this bound or a smaller one.
  std::atomic<std::size_t> clauses{0};
  std::atomic<std::size_t> sat_calls{0};
  std::atomic<std::size_t> refinements{0};
  std::atomic<const char*> stage{"starting"};
};

}  // namespace hs
