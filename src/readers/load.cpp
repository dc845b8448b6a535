#include "readers/load.hpp"

#include <fmt/core.h>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "readers/aiger/aiger.hpp"
#include "readers/cursor.hpp"
#include "readers/decode.hpp"
#include "readers/expression/parser.hpp"
#include "readers/foreign.hpp"
#include "readers/formula/binder.hpp"
#include "readers/formula/mchyper.hpp"
#include "readers/kripke/kripke.hpp"
#include "readers/smv/smv.hpp"
#include "readers/verilog/verilog.hpp"

namespace hs {
namespace {

/// A cursor after the blanks and SMV comments at the start.
Cursor first_word(const Source& source) {
  Cursor cursor(source);
  for (cursor.skip_blanks(true); cursor.accept("--"); cursor.skip_blanks(true)) cursor.take_until('\n');
  return cursor;
}

bool starts_with_any(const Source& source, std::initializer_list<std::string_view> words) {
  Cursor cursor = first_word(source);
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return cursor.accept(word); });
}

ModelFile read_by_content(const std::string& path, std::string_view bytes, const ReadOptions& options,
                          Warnings& warnings) {
  if (bytes.starts_with("aig ")) return {read_aiger(std::make_shared<const Source>(path, std::string(bytes))), {}};
  const std::shared_ptr<const Source> source = decode(path, bytes);
  if (starts_with_any(*source, {"aag"})) return {read_aiger(source), {}};
  if (starts_with_any(*source, {"AP:", "Init:", "Fair:"})) return {read_kripke(source), {}};
  if (is_sentence(*source)) {
    throw InputError(first_word(*source).here(),
                     "this is a formula, where a model was expected; the formula goes last");
  }
  const bool is_smv = starts_with_any(*source, {"MODULE", "/--"});
  const bool has_module = source->text().find("endmodule") != std::string::npos;
  const bool named_verilog = path.ends_with(".v") || path.ends_with(".sv");
  // PRISM has modules that end as Verilog's do.
  if (const auto foreign = is_smv || (has_module && named_verilog) ? std::nullopt : foreign_format(bytes, *source))
    throw InputError(*foreign, path);
  if (starts_with_any(*source, {"//", "/*", "`", "(*"}) || (!is_smv && has_module) ||
      (named_verilog && starts_with_any(*source, {"module"}))) {
    return {read_verilog(*source, options.top, options.budget, warnings), {}};
  }
  return read_smv(source, options.with_specifications, warnings);
}

/// AutoHyper names a trace with an underscore after a brace or a quote.
bool is_autohyper(const Tokens& tokens) {
  for (std::size_t i = 0; !tokens.at(Token::Kind::End, i); ++i) {
    const Token& next = tokens.peek(i + 1);
    const bool closes = tokens.at("}", i) || tokens.at("*", i) || tokens.at(Token::Kind::String, i);
    if (closes && next.kind == Token::Kind::Name && next.text.size() > 1 && next.text[0] == '_' &&
        next.begin == tokens.peek(i).end) {
      return true;
    }
  }
  return false;
}

void expect_end(Tokens& tokens) {
  tokens.accept(";");
  if (!tokens.at(Token::Kind::End)) tokens.fail("an operator or the end of the formula");
}

}  // namespace

bool is_sentence(const Source& source) {
  return starts_with_any(source, {"forall", "exists", "Forall", "Exists", "FORALL", "EXISTS", "∀", "∃"});
}

ModelFile read_model(const std::string& path, std::string_view bytes, const ReadOptions& options, Warnings& warnings) {
  try {
    ModelFile file = read_by_content(path, bytes, options, warnings);
    file.model.path = path;
    return file;
  } catch (const TooLarge&) {
    throw InputError(fmt::format("the model is larger than the limit of {} gates", limits::kModelGates), path);
  }
}

Problem bind_problem(const SentenceSyntax& sentence, const Models& models, const Sources& assumptions,
                     Warnings& warnings) {
  std::vector<Expr> assumed;
  for (const auto& source : assumptions) {
    Tokens tokens(*source);
    assumed.push_back(Parser(tokens, Dialect::Formula, warnings).expression());
    expect_end(tokens);
  }
  Problem problem = hs::bind(sentence, models, assumed, warnings);
  problem.sources = assumptions;
  return problem;
}

Problem read_problem(const std::shared_ptr<const Source>& formula, const Models& models, const Sources& assumptions,
                     Warnings& warnings) {
  Tokens tokens(*formula);
  const SentenceSyntax sentence =
      is_mchyper(tokens)
          ? parse_mchyper(tokens, models, warnings)
          : Parser(tokens, is_autohyper(tokens) ? Dialect::AutoHyper : Dialect::Formula, warnings).sentence();
  expect_end(tokens);
  Problem problem = bind_problem(sentence, models, assumptions, warnings);
  problem.sources.push_back(formula);
  problem.text = Span{formula.get(), 0, formula->text().size()}.excerpt();
  while (problem.text.ends_with(' ')) problem.text.pop_back();
  return problem;
}

}  // namespace hs
