#pragma once

#include <span>

#include "model/circuit.hpp"

namespace hs {

/// A literal as DIMACS numbers it.
enum class SatLiteral : int {};
constexpr int dimacs(SatLiteral literal) { return static_cast<int>(literal); }
constexpr SatLiteral operator-(SatLiteral literal) { return static_cast<SatLiteral>(-dimacs(literal)); }

/// Tseitin's encoding of a growing circuit, on demand. Multiplexers and trees of conjunctions get one variable each.
class Cnf {
public:
  using Sink = std::function<void(std::span<const SatLiteral>)>;

  /// Told of each new variable, before its clauses, with the literals that it is a function of; none for a leaf.
  using Definitions = std::function<void(SatLiteral, std::span<const SatLiteral>)>;

  Cnf(const Circuit& circuit, Sink sink, Definitions definitions = {})
      : circuit_(circuit), sink_(std::move(sink)), definitions_(std::move(definitions)) {}

  /// A literal equal to the signal, after the clauses that define it.
  SatLiteral literal(Signal signal);
  void require(Signal signal);
  void require_any(const Signals& signals);

  [[nodiscard]] bool has_literal(Signal s) const { return s.node() < variables_.size() && variables_[s.node()] != 0; }
  /// The leaves that have a literal.
  [[nodiscard]] const Signals& leaves() const { return leaves_; }
  [[nodiscard]] int variable_count() const { return variable_count_; }
  [[nodiscard]] std::size_t clause_count() const { return clause_count_; }

  /// For a signal that has a literal.
  [[nodiscard]] SatLiteral known(Signal s) const {
    return static_cast<SatLiteral>(s.negated() ? -variables_[s.node()] : variables_[s.node()]);
  }

private:
  [[nodiscard]] std::optional<Multiplexer> multiplexer(Signal gate) const;
  void gather(Signal gate, Signals& operands) const;
  void define(Signal node, const Signals& operands, bool is_multiplexer);
  void emit(std::span<const SatLiteral> clause);
  void emit(std::initializer_list<SatLiteral> clause) { emit(std::span(clause.begin(), clause.size())); }

  const Circuit& circuit_;
  Sink sink_;
  Definitions definitions_;
  std::vector<int> variables_;
  Signals leaves_;
  std::vector<SatLiteral> clause_;
  int variable_count_ = 0;
  std::size_t clause_count_ = 0;
};

}  // namespace hs
