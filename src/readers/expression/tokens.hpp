#pragma once

#include <string_view>
#include <vector>

#include "base/diagnostic.hpp"

namespace hs {

struct Token {
  enum class Kind : std::uint8_t { Name, Number, WordConstant, String, Mark, End };

  Kind kind = Kind::End;
  /// Other spellings of an operator come out as NuSMV's, and a string without its quotes.
  std::string_view text;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

/// The tokens of SMV and of formulas, with a cursor.
class Tokens {
public:
  explicit Tokens(const Source& source);

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(cursor_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] const Token& previous() const { return tokens_[cursor_ == 0 ? 0 : cursor_ - 1]; }
  [[nodiscard]] bool at(std::string_view text, std::size_t ahead = 0) const {
    return peek(ahead).text == text && peek(ahead).kind != Token::Kind::String;
  }
  [[nodiscard]] bool at(Token::Kind kind, std::size_t ahead = 0) const { return peek(ahead).kind == kind; }
  /// A name, plain or in quotes.
  [[nodiscard]] bool at_name(std::size_t ahead = 0) const {
    return at(Token::Kind::Name, ahead) || at(Token::Kind::String, ahead);
  }
  [[nodiscard]] Span here() const { return {source_, peek().begin, peek().end}; }
  /// From `start` to the last token taken.
  [[nodiscard]] Span since(const Span& start) const { return {source_, start.begin, previous().end}; }

  const Token& take();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  const Token& expect(Token::Kind kind, std::string_view what);
  const Token& expect_name(std::string_view what) { return at_name() ? take() : expect(Token::Kind::Name, what); }
  std::int64_t expect_number(std::string_view what);
  /// Throws "expected `what`" at the cursor.
  [[noreturn]] void fail(std::string_view what, const std::string& hint = {}) const;

private:
  const Source* source_;
  std::vector<Token> tokens_;
  std::size_t cursor_ = 0;
};

/// Counts one level of nesting while it lives, and refuses input that nests past the limit.
class Nesting {
public:
  Nesting(std::size_t& depth, const Span& at);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

  static void check(std::size_t depth, const Span& at);

private:
  std::size_t& depth_;
};

}  // namespace hs
