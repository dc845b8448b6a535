#pragma once

#include <optional>

#include "logic/syntax.hpp"
#include "readers/expression/tokens.hpp"

namespace hs {

enum class Dialect {
  Model,      ///< NuSMV's expressions.
  LtlSpec,    ///< With NuSMV's future and past operators.
  Formula,    ///< With ours, and HyperQB's spellings.
  AutoHyper,  ///< As Formula, with AutoHyper's precedence.
  AHltl,      ///< As Formula, with HyperQB's precedence.
};

/// A node over `args`, within the limit on nesting.
[[nodiscard]] Expr make_expr(Op op, const Span& span, std::vector<Expr> args);
[[nodiscard]] Expr make_unary(Op op, const Span& span, Expr operand);
[[nodiscard]] Expr make_binary(Op op, const Span& span, Expr left, Expr right);
[[nodiscard]] Expr make_name(std::string name, const Span& span);
/// `name[trace]`
[[nodiscard]] Expr make_traced(std::string name, std::string trace, const Span& span);

/// `a.b[2]` as one name; empty if the expression is anything else.
[[nodiscard]] std::string flat_name(const Expr& expr);

/// The words that open a section of an SMV module.
[[nodiscard]] const std::vector<std::string>& section_keywords();
[[nodiscard]] bool is_section_keyword(const Token& token);

/// One precedence-climbing parser for the expressions of models and for formulas.
class Parser {
public:
  Parser(Tokens& tokens, Dialect dialect, Warnings& warnings)
      : tokens_(tokens), dialect_(dialect), warnings_(warnings) {}

  Expr expression();
  /// An expression that stops before `..`.
  Expr bound();
  /// A name with its members and indices.
  Expr reference();
  /// Comma-separated expressions up to and including `close`.
  std::vector<Expr> list(std::string_view close);
  /// A quantifier prefix and a body.
  SentenceSyntax sentence();

private:
  struct Infix {
    Op op;
    int level;
    bool to_the_right = false;
  };

  Expr climb(int level);
  [[nodiscard]] std::optional<Infix> infix() const;
  Expr unary();
  std::optional<Expr> temporal_prefix();
  Expr bounded_operator(Op op, const Span& start);
  std::vector<Expr> stutter_set();
  Expr primary();
  Expr enclosed(std::string_view close);
  Expr cases();
  Expr postfix(Expr base);
  [[nodiscard]] bool starts_operand(std::size_t ahead) const;
  [[nodiscard]] bool starts_context(std::size_t ahead) const;
  [[nodiscard]] bool in_formula() const { return dialect_ != Dialect::Model && dialect_ != Dialect::LtlSpec; }
  [[nodiscard]] bool starts_past_operator() const;
  [[nodiscard]] bool is_indexed_name(std::size_t ahead) const;

  Tokens& tokens_;
  Dialect dialect_;
  Warnings& warnings_;
  std::size_t depth_ = 0;
  bool between_stars_ = false;
};

}  // namespace hs
