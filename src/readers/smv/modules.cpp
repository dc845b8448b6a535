#include "readers/smv/modules.hpp"

#include <fmt/core.h>

#include "readers/expression/parser.hpp"

namespace hs::smv {
namespace {

using TokenKind = Token::Kind;

class ModuleParser {
public:
  ModuleParser(const Source& source, Warnings& warnings)
      : tokens_(source), parser_(tokens_, Dialect::Model, warnings), warnings_(warnings) {}

  Modules parse() {
    Modules modules;
    do {
      if (!tokens_.accept("MODULE")) tokens_.fail("'MODULE'", suggestion(tokens_.peek().text, {"MODULE"}));
      const Expr name = simple_name("the name of a module");
      const auto [entry, fresh] = modules.try_emplace(name.text);
      if (!fresh) throw InputError(name.span, fmt::format("module '{}' is declared twice", name.text));
      if (tokens_.accept("(") && !tokens_.accept(")")) {
        do {
          entry->second.parameters.push_back(simple_name("the name of a parameter"));
        } while (tokens_.accept(","));
        tokens_.expect(")");
      }
      while (!tokens_.at(TokenKind::End) && !tokens_.at("MODULE")) section(entry->second);
    } while (!tokens_.at(TokenKind::End));
    return modules;
  }

private:
  Expr simple_name(std::string_view what) {
    const Span at = tokens_.here();
    if (is_section_keyword(tokens_.peek())) tokens_.fail(what);
    return make_name(std::string(tokens_.expect_name(what).text), at);
  }

  [[nodiscard]] bool section_ends() const { return tokens_.at(TokenKind::End) || is_section_keyword(tokens_.peek()); }

  /// True if another entry follows. Two names in a row are most likely a misspelt keyword.
  bool more_entries() {
    while (tokens_.accept(";")) continue;
    if (!section_ends() && tokens_.at(TokenKind::Name) && tokens_.at(TokenKind::Name, 1)) {
      const std::string hint = suggestion(tokens_.peek().text, section_keywords());
      if (!hint.empty()) tokens_.fail("a section", hint);
    }
    return !section_ends();
  }

  void section(Module& module) {
    static const std::map<std::string_view, Storage> storages{
        {"VAR", Storage::State}, {"FROZENVAR", Storage::Frozen}, {"IVAR", Storage::Input}};
    static const std::map<std::string_view, Constraint::Kind> constraints{{"INIT", Constraint::Kind::Init},
                                                                          {"INVAR", Constraint::Kind::Invar},
                                                                          {"TRANS", Constraint::Kind::Trans},
                                                                          {"FAIRNESS", Constraint::Kind::Justice},
                                                                          {"JUSTICE", Constraint::Kind::Justice}};
    if (!section_ends())
      tokens_.fail("a section such as VAR or ASSIGN", suggestion(tokens_.peek().text, section_keywords()));
    const Span start = tokens_.here();
    const std::string_view keyword = tokens_.take().text;
    if (const auto storage = storages.find(keyword); storage != storages.end()) {
      while (more_entries()) module.declarations.push_back(declaration(storage->second));
    } else if (const auto kind = constraints.find(keyword); kind != constraints.end()) {
      module.constraints.push_back({kind->second, {}});
      module.constraints.back().conditions.push_back(parser_.expression());
    } else if (keyword == "DEFINE" || keyword == "MDEFINE") {
      while (more_entries()) module.definitions.push_back(equation(false));
    } else if (keyword == "ASSIGN") {
      while (more_entries()) module.assignments.push_back(equation(true));
    } else if (keyword == "COMPASSION") {
      tokens_.expect("(");
      module.constraints.push_back({Constraint::Kind::Compassion, parser_.list(")")});
      if (module.constraints.back().conditions.size() != 2) throw InputError(start, "COMPASSION takes two conditions");
    } else if (keyword == "CONSTANTS") {
      for (Expr& name : parser_.list(";")) module.constants.push_back(std::move(name));
    } else if (keyword == "ISA") {
      module.bases.push_back(simple_name("the name of a module"));
    } else {
      module.specifications.push_back(specification(keyword, start));
    }
    tokens_.accept(";");
  }

  Declaration declaration(Storage storage) {
    Declaration result{parser_.reference(), {}, storage};
    tokens_.expect(":");
    result.type = type();
    tokens_.expect(";");
    return result;
  }

  void bounds(TypeSyntax& into) {
    into.args.push_back(parser_.bound());
    tokens_.expect("..");
    into.args.push_back(parser_.bound());
  }

  /// An instance and a range can both start with a name; only a range has `..` outside brackets.
  [[nodiscard]] bool sees_instance() const {
    if (!tokens_.at_name()) return false;
    std::size_t ahead = 1;
    for (int open = 0; !tokens_.at(TokenKind::End, ahead) && (open > 0 || (ahead == 1 && tokens_.at("(", 1)));
         ++ahead) {
      open += tokens_.at("(", ahead) ? 1 : tokens_.at(")", ahead) ? -1 : 0;
    }
    return tokens_.at(";", ahead) || !tokens_.at(TokenKind::Mark, ahead);
  }

  TypeSyntax type() {
    using Kind = TypeSyntax::Kind;
    TypeSyntax result;
    result.span = tokens_.here();
    const Nesting nesting(depth_, result.span);
    if (tokens_.accept("boolean")) return result;
    if (tokens_.at("integer") || tokens_.at("real") || tokens_.at("clock")) {
      throw InputError(result.span, "only finite types can be checked; give a range such as 0..255, or a word");
    }
    if (tokens_.at("word") || tokens_.at("word", 1)) {
      result.kind = Kind::Word;
      result.is_signed = tokens_.accept("signed");
      if (!result.is_signed) tokens_.accept("unsigned");
      tokens_.expect("word");
      tokens_.expect("[");
      result.args.push_back(parser_.expression());
      tokens_.expect("]");
    } else if (tokens_.accept("{")) {
      result.kind = Kind::Enumeration;
      result.args = parser_.list("}");
    } else if (tokens_.accept("array")) {
      result.kind = Kind::Array;
      bounds(result);
      tokens_.expect("of");
      result.element.push_back(type());
    } else if ((result.is_process = tokens_.accept("process")) || sees_instance()) {
      result.kind = Kind::Instance;
      result.span = tokens_.here();
      result.module = simple_name("the name of a module").text;
      if (tokens_.accept("(")) result.args = parser_.list(")");
    } else {
      result.kind = Kind::Range;
      bounds(result);
    }
    result.span = tokens_.since(result.span);
    return result;
  }

  Equation equation(bool is_assignment) {
    Equation result;
    const bool timed = is_assignment && (tokens_.at("init") || tokens_.at("next")) && tokens_.at("(", 1);
    if (timed) {
      result.timing = tokens_.take().text == "init" ? Timing::Initial : Timing::Next;
      tokens_.take();
    }
    result.target = parser_.reference();
    if (timed) tokens_.expect(")");
    tokens_.expect(":=");
    result.value = parser_.expression();
    tokens_.expect(";");
    return result;
  }

  Specification specification(std::string_view keyword, const Span& start) {
    using Kind = Specification::Kind;
    Specification result;
    if (tokens_.at("NAME") && tokens_.at(":=", 2)) {
      tokens_.take();
      result.name = tokens_.take().text;
      tokens_.take();
    }
    const Span body = tokens_.here();
    if (keyword == "HLTLSPEC") {
      result.kind = Kind::Hyper;
      result.sentence = Parser(tokens_, Dialect::Formula, warnings_).sentence();
    } else if (keyword == "LTLSPEC" || keyword == "INVARSPEC") {
      result.kind = keyword == "LTLSPEC" ? Kind::Ltl : Kind::Invariant;
      result.sentence.body =
          Parser(tokens_, keyword == "LTLSPEC" ? Dialect::LtlSpec : Dialect::Model, warnings_).expression();
    } else {
      result.kind = Kind::Skipped;
      while (!section_ends()) tokens_.take();
    }
    result.span = tokens_.since(start);
    result.name = fmt::format("{} {}", keyword, result.name.empty() ? tokens_.since(body).excerpt(100) : result.name);
    if (result.kind != Kind::Hyper && tokens_.accept("IN")) result.context = parser_.reference();
    return result;
  }

  Tokens tokens_;
  Parser parser_;
  Warnings& warnings_;
  std::size_t depth_ = 0;
};

}  // namespace

Modules parse_modules(const Source& source, Warnings& warnings) { return ModuleParser(source, warnings).parse(); }

}  // namespace hs::smv
