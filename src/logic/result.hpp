#pragma once

#include "logic/fragment.hpp"
#include "logic/method_report.hpp"
#include "model/trace.hpp"

namespace hs {

enum class Verdict { Holds, Violated, Unknown };

constexpr const char* name_of(Verdict verdict) {
  return verdict == Verdict::Holds ? "holds" : verdict == Verdict::Violated ? "violated" : "unknown";
}

/// What one engine did.
struct EngineReport {
  std::string engine;
  Verdict verdict = Verdict::Unknown;
  std::string reason;
  double seconds = 0;
  Position trace_length = 0;  ///< Of the longest trace found; 0 for none.
  std::size_t clauses = 0;
  std::size_t sat_calls = 0;
  std::size_t refinements = 0;
};

/// The inner traces that keep up with a counterexample or witness for longest.
struct BestInner {
  std::vector<Run> runs;
  Position survives = 0;   ///< For this many positions nothing is settled against them.
  bool fails_next = true;  ///< False if the search for longer ones was cut short.
};

/// A checked proof as two circuits in binary AIGER.
struct CertificateFiles {
  std::string model;
  std::string witness;
};

/// What became of the claim of a cover.
struct Coverage {
  std::string claim;
  std::optional<bool> is_true;  ///< Nothing if neither was shown in time.
  bool is_requested = false;
};

/// The state that one trace's part of the sentence can depend on.
struct Cone {
  std::size_t bits = 0;
  std::vector<std::pair<std::string, std::size_t>> largest{};  ///< Variables and their bits.
};

/// The registers that a proof keeps equal in two runs.
struct EqualRegisters {
  std::vector<std::string> names{};
  std::size_t from_step = 0;
};

/// A proof on words, in the models' own names.
struct ProofText {
  std::vector<std::string> invariant{};  ///< A line for each place where the loops are cut.
  std::vector<std::string> rankings{};   ///< Terms that fall, so that loops end.
  std::vector<std::string> witness{};    ///< What the inner traces choose.
};

/// The outcome of a check. Its runs point into the problem's models.
struct Result {
  /// A verdict that no traces show.
  [[nodiscard]] bool is_proof() const { return verdict != Verdict::Unknown && runs.empty(); }

  Verdict verdict = Verdict::Unknown;
  std::string engine;
  std::string method;   ///< The one that decided.
  std::string product;  ///< On which it ran, if it is a prover.
  Fragment fragment = Fragment::HyperLtl;
  std::string reason;
  std::optional<Position> bound;  ///< Where the traces were found, or else the deepest bound cleared.
  double seconds = 0;
  /// One for each quantifier of the first block. With `unknown`, a candidate that is unconfirmed.
  std::vector<Run> runs;
  std::optional<bool> over_lassos;
  std::optional<bool> bound_was_enough;  ///< Set by the comparison of engines, if exact mode decided.
  bool vacuous = false;
  std::vector<Coverage> covers;
  /// For a verdict that rests on a proof, not on traces: whether the proof was checked again.
  std::optional<bool> certified;
  std::string alignment;                        ///< For a proof on an aligned product: its scheduler, in words.
  EqualRegisters equal_registers;               ///< For a proof of constant time.
  std::optional<CertificateFiles> certificate;  ///< If one was asked for.
  ProofText proof;
  std::string smt_lib;  ///< The obligations of a proof on words, if a certificate was asked for.
  std::optional<BestInner> best_inner;
  std::vector<EngineReport> engines;
  std::vector<MethodReport> methods;
  Cone cone;                        ///< With `unknown`.
  std::vector<std::string> advice;  ///< With `unknown`: what to try.
  double peak_mebibytes = 0;
  Warnings warnings;
};

}  // namespace hs
