#include "readers/expression/tokens.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/thread.hpp"

namespace hs {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// Longer spellings come before their prefixes.
constexpr auto kSpellings = std::to_array<Spelling>(
    {{"<->", "<->"},  {"<=>", "<->"},  {"->", "->"}, {"=>", "->"}, {":=", ":="},  {"::", "::"},   {"..", ".."},
     {"<=", "<="},    {">=", ">="},    {"!=", "!="}, {"<<", "<<"}, {">>", ">>"},  {"/\\", "&"},   {"\\/", "|"},
     {"&&", "&"},     {"||", "|"},     {"==", "="},  {"~", "!"},   {"¬", "!"},    {"∧", "&"},     {"∨", "|"},
     {"→", "->"},     {"⇒", "->"},     {"⟶", "->"},  {"↔", "<->"}, {"⇔", "<->"},  {"⟷", "<->"},   {"≠", "!="},
     {"≤", "<="},     {"≥", ">="},     {"−", "-"},   {"⟨", "<"},   {"⟩", ">"},    {"〈", "<"},    {"〉", ">"},
     {"∀", "forall"}, {"∃", "exists"}, {"□", "G"},   {"◻", "G"},   {"☐", "G"},    {"◇", "F"},     {"◊", "F"},
     {"♢", "F"},      {"⋄", "F"},      {"○", "X"},   {"◯", "X"},   {"⊤", "TRUE"}, {"⊥", "FALSE"}, {"∈", "in"},
     {"⊕", "xor"}});
constexpr std::string_view kSingleMarks = "()[]{},;:.?!&|=<>+-*/@";

class Scanner {
public:
  explicit Scanner(const Source& source) : source_(source), text_(source.text()) {}

  Token next() {
    skip_blanks();
    const std::size_t begin = at_;
    const auto [kind, text] = scan();
    return {kind, text, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(at_)};
  }

private:
  using Kind = Token::Kind;

  [[nodiscard]] bool sees(std::string_view word) const { return text_.substr(at_).starts_with(word); }
  [[nodiscard]] char ahead(std::size_t by = 0) const { return at_ + by < text_.size() ? text_[at_ + by] : '\0'; }
  [[noreturn]] void fail(const std::string& message) const { throw InputError({&source_, at_, at_}, message); }

  void skip_blanks() {
    while (true) {
      if (is_space(ahead())) {
        ++at_;
      } else if (sees("/--")) {
        const std::size_t end = text_.find("--/", at_ + 3);
        if (end == std::string_view::npos) fail("this comment has no closing '--/'");
        at_ = end + 3;
      } else if (sees("--")) {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else {
        return;
      }
    }
  }

  /// Greek letters are the usual names of traces in papers.
  [[nodiscard]] bool sees_greek() const { return ahead() == '\xCE' || ahead() == '\xCF'; }

  std::pair<Kind, std::string_view> scan() {
    const std::size_t begin = at_;
    const auto since = [&](Kind kind) { return std::pair(kind, text_.substr(begin, at_ - begin)); };
    if (at_ == text_.size()) return since(Kind::End);
    if (is_letter(ahead()) || sees_greek()) {
      while (continues_name()) at_ += sees_greek() ? 2 : 1;
      return since(Kind::Name);
    }
    if (is_digit(ahead()) || ahead() == '#') {
      const bool is_word = ahead() == '#' || (ahead() == '0' && is_letter(ahead(1)));
      for (++at_; is_digit(ahead()) || (is_word && is_letter(ahead()));) ++at_;
      if (is_word || ahead() != '\'') return since(is_word ? Kind::WordConstant : Kind::Number);
    }
    if (ahead() == '\'' && (at_ > begin || is_letter(ahead(1)))) {
      for (++at_; is_digit(ahead()) || is_letter(ahead());) ++at_;
      return since(Kind::WordConstant);
    }
    if (sees("\"")) return quoted("\"", "\"");
    if (sees("“")) return quoted("“", "”");
    for (const auto& [spelling, meaning] : kSpellings) {
      if (spelling[0] != ahead() || !sees(spelling)) continue;
      at_ += spelling.size();
      return {is_letter(meaning[0]) ? Kind::Name : Kind::Mark, meaning};
    }
    if (kSingleMarks.find(ahead()) != std::string_view::npos) {
      ++at_;
      return since(Kind::Mark);
    }
    std::size_t length = 1;
    while (continues_character(ahead(length))) ++length;
    fail(fmt::format("unexpected character '{}'", text_.substr(at_, length)));
  }

  [[nodiscard]] bool continues_name() const {
    const char c = ahead();
    if (c == '-') return ahead(1) != '>' && ahead(1) != '-';
    return is_letter(c) || is_digit(c) || c == '$' || c == '#' || c == '\\' ? !sees("\\/") : c == '\'' || sees_greek();
  }

  std::pair<Kind, std::string_view> quoted(std::string_view open, std::string_view close) {
    const std::size_t first = at_ + open.size();
    const std::size_t end = text_.find(close, first);
    const std::string_view inside = text_.substr(first, end - first);
    if (end == std::string_view::npos || inside.find('\n') != std::string_view::npos) fail("this quote is not closed");
    at_ = end + close.size();
    return {Kind::String, inside};
  }

  const Source& source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

Tokens::Tokens(const Source& source) : source_(&source) {
  Scanner scanner(source);
  do {
    tokens_.push_back(scanner.next());
  } while (tokens_.back().kind != Token::Kind::End);
  // An early end is reported just after the last thing written.
  if (tokens_.size() > 1) tokens_.back().begin = tokens_.back().end = tokens_[tokens_.size() - 2].end;
}

const Token& Tokens::take() {
  const Token& token = peek();
  if (token.kind != Token::Kind::End) ++cursor_;
  return token;
}

bool Tokens::accept(std::string_view text) {
  if (!at(text)) return false;
  take();
  return true;
}

void Tokens::expect(std::string_view text) {
  if (!accept(text)) fail(fmt::format("'{}'", text));
}

const Token& Tokens::expect(Token::Kind kind, std::string_view what) {
  if (!at(kind)) fail(what);
  return take();
}

std::int64_t Tokens::expect_number(std::string_view what) {
  const Span span = here();
  const std::string_view digits = expect(Token::Kind::Number, what).text;
  std::int64_t number = 0;
  if (std::from_chars(digits.begin(), digits.end(), number).ec != std::errc()) {
    throw InputError(span, "this number does not fit in 64 bits; use a word constant");
  }
  return number;
}

void Tokens::fail(std::string_view what, const std::string& hint) const {
  const std::string found = at(Token::Kind::End) ? "the end of the input" : fmt::format("'{}'", here().excerpt(40));
  throw InputError(here(), fmt::format("expected {}, found {}{}", what, found, hint));
}

Nesting::Nesting(std::size_t& depth, const Span& at) : depth_(depth) {
  check(depth + 1, at);
  expect_stack();
  ++depth_;
}

void Nesting::check(std::size_t depth, const Span& at) {
  if (depth > limits::kNesting) {
    throw InputError(at, fmt::format("nesting is deeper than the limit of {} levels", limits::kNesting));
  }
}

}  // namespace hs
