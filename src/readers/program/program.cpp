#include "readers/program/program.hpp"

#include <fmt/core.h>

#include <array>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "model/bits.hpp"
#include "readers/cursor.hpp"
#include "readers/expression/tokens.hpp"

namespace hs {
namespace {

using Kind = Token::Kind;

constexpr const char* kEnd = "end";

struct Variable {
  Signals latches;
  Signals choices;  ///< For `= *`; none until one needs them.
};

/// What takes one step.
struct Instruction {
  std::size_t line = 0;
  const Variable* target = nullptr;
  Signals value{};
  Signal guard = kTrue;
  std::array<std::size_t, 2> next{};  ///< By the value of the guard.
};

/// The places in `next` that lead to whatever follows a statement.
using Exits = std::vector<std::pair<std::size_t, bool>>;

/// A statement's instructions are numbered from its first, so that the one to come always has the next number.
class ProgramReader {
public:
  explicit ProgramReader(const std::shared_ptr<const Source>& source)
      : tokens_(*source), system_(model_.system), circuit_(system_.circuit) {
    model_.source = source;
    circuit_.limit_size(limits::kModelGates);
  }

  Model read() {
    while (tokens_.at(Kind::Name) && tokens_.at(":", 1)) declaration();
    do {
      lead(statement(), std::nullopt);
    } while (!tokens_.at(Kind::End));
    build();
    return std::move(model_);
  }

private:
  std::size_t width(std::string_view what) {
    const Span at = tokens_.here();
    const auto number = static_cast<std::size_t>(tokens_.expect_number(what));
    check_width(number, at);
    return number;
  }

  static void check_width(std::size_t bits, const Span& at) {
    if (bits == 0 || bits > limits::kWordWidth)
      throw InputError(at, fmt::format("a value must have from 1 to {} bits", limits::kWordWidth));
  }

  void declaration() {
    static const std::set<std::string> keywords{"SKIP", "elif", "else", "false", "if", "true", "while"};
    const Span at = tokens_.here();
    const std::string name(tokens_.take().text);
    if (keywords.contains(name)) throw InputError(at, fmt::format("'{}' is a keyword", name));
    tokens_.take();
    Signals latches(width("the number of bits"));
    tokens_.expect(";");
    if (system_.latches.size() + latches.size() > limits::kDeclarations)
      throw InputError(at, fmt::format("there are more bits than the limit of {}", limits::kDeclarations));
    for (Signal& bit : latches) bit = system_.add_latch(Reset::Zero);
    if (!variables_.emplace(name, Variable{latches, {}}).second)
      throw InputError(at, fmt::format("'{}' is declared twice", name));
    const bool is_bit = latches.size() == 1;
    model_.add_symbol({name, Symbol::Role::State, is_bit ? "boolean" : fmt::format("unsigned word[{}]", latches.size()),
                       is_bit ? Value::boolean(latches[0]) : Value::word(latches, false), latches});
  }

  Variable& variable() {
    const Span at = tokens_.here();
    const std::string name(tokens_.expect(Kind::Name, "a variable").text);
    const auto found = variables_.find(name);
    if (found == variables_.end())
      throw InputError(at, fmt::format("unknown variable '{}'{}", name, suggestion(name, model_.names())));
    return found->second;
  }

  void expect_width(const Signals& value, std::size_t bits, const Span& start) const {
    if (value.size() != bits)
      throw InputError(tokens_.since(start), fmt::format("this has width {}, where {} is needed", value.size(), bits));
  }

  Signals term() {
    const Span start = tokens_.here();
    const Nesting nesting(depth_, start);
    if (tokens_.accept("!")) {
      Signals value = term();
      for (Signal& bit : value) bit = !bit;
      return value;
    }
    if (tokens_.accept("(")) {
      Signals value = expression();
      tokens_.expect(")");
      return value;
    }
    if (tokens_.at(Kind::Number)) {
      const std::size_t times = width("a number");
      tokens_.expect("*");
      const Signals once = expression();
      check_width(times * once.size(), start);
      Signals value;
      for (std::size_t i = 0; i < times; ++i) append(value, once);
      return value;
    }
    if (!tokens_.at(Kind::Name)) tokens_.fail("an expression");
    const std::string name(tokens_.peek().text);
    if (name == "true" || name == "false" || ((name == "t" || name == "f") && !variables_.contains(name)))
      return {Signal::constant(tokens_.take().text[0] == 't')};
    return variable().latches;
  }

  Signals junction(bool is_or) {
    const auto operand = [&] { return is_or ? junction(false) : term(); };
    Signals value = operand();
    while (tokens_.accept(is_or ? "|" : "&")) {
      const Span start = tokens_.here();
      const Signals other = operand();
      expect_width(other, value.size(), start);
      for (std::size_t i = 0; i < value.size(); ++i)
        value[i] = circuit_.both(value[i] ^ is_or, other[i] ^ is_or) ^ is_or;
    }
    return value;
  }

  Signals expression() {
    const Span start = tokens_.here();
    Signals value = junction(true);
    while (tokens_.accept("@")) {
      append(value, junction(true));
      check_width(value.size(), start);
    }
    const Span at = tokens_.here();
    if (!tokens_.accept("[")) return value;
    const std::int64_t low = tokens_.expect_number("the number of a bit");
    const std::int64_t high = tokens_.accept(",") ? tokens_.expect_number("the number of a bit") : low;
    tokens_.expect("]");
    if (low > high || high >= std::ssize(value))
      throw InputError(at, fmt::format("expected bits from 0 to {}, the lower first", value.size() - 1));
    return {value.begin() + low, value.begin() + high + 1};
  }

  std::size_t emit(const Span& at) {
    code_.push_back({at.source->line_of(at.begin) + 1});
    return code_.size() - 1;
  }

  /// With no target, to the next instruction to come.
  void lead(const Exits& exits, std::optional<std::size_t> target) {
    for (const auto& [from, outcome] : exits) code_[from].next[outcome ? 1 : 0] = target.value_or(code_.size());
  }

  /// The step that evaluates a guard, and enters the block after it if that is true.
  std::size_t test(const Span& at, bool may_choose) {
    const Span start = tokens_.here();
    if (may_choose && tokens_.at("*") && branch_ == kUnset) branch_ = system_.add_input();
    const Signals guard = may_choose && tokens_.accept("*") ? Signals{branch_} : expression();
    expect_width(guard, 1, start);
    const std::size_t step = emit(at);
    code_[step].guard = guard[0];
    lead({{step, true}}, std::nullopt);
    return step;
  }

  Exits block() {
    tokens_.expect("{");
    Exits exits = statement();
    while (!tokens_.accept("}")) {
      lead(exits, std::nullopt);
      exits = statement();
    }
    return exits;
  }

  Exits conditional() {
    Exits exits;
    Span at;
    do {
      at = tokens_.here();
      tokens_.take();
      const std::size_t step = test(at, true);
      append(exits, block());
      lead({{step, false}}, std::nullopt);
    } while (tokens_.at("elif"));
    append(exits, tokens_.accept("else") ? block() : Exits{{emit(at), true}});
    return exits;
  }

  Exits assignment() {
    const Span at = tokens_.here();
    Variable& target = variable();
    tokens_.expect("=");
    const Span start = tokens_.here();
    const bool is_free = tokens_.accept("*");
    while (is_free && target.choices.size() < target.latches.size())
      target.choices.push_back(model_.add_proposal(target.latches[target.choices.size()]));
    Signals value = is_free ? target.choices : expression();
    expect_width(value, target.latches.size(), start);
    tokens_.expect(";");
    const std::size_t step = emit(at);
    code_[step].target = &target;
    code_[step].value = std::move(value);
    return {{step, true}};
  }

  Exits statement() {
    const Span at = tokens_.here();
    const Nesting nesting(depth_, at);
    if (tokens_.at("{")) return block();
    if (tokens_.at("if")) return conditional();
    if (tokens_.accept("while")) {
      const std::size_t step = test(at, false);
      lead(block(), step);
      return {{step, false}};
    }
    if (tokens_.accept("SKIP")) {
      tokens_.expect(";");
      return {{emit(at), true}};
    }
    if (!tokens_.at(Kind::Name) || tokens_.at("else") || tokens_.at("elif")) tokens_.fail("a statement");
    return assignment();
  }

  void build() {
    const std::size_t end = code_.size();
    Signals counter(bits::width_for(end + 1));
    for (Signal& bit : counter) bit = system_.add_latch(Reset::Zero);
    const auto code_of = [&](std::size_t place) {
      return bits::constant(static_cast<std::int64_t>(place), counter.size());
    };
    std::vector<Signals> successors;
    std::vector<Signals> lines;
    for (const Instruction& step : code_) {
      const Signal here = bits::equal(circuit_, counter, code_of(successors.size()));
      for (std::size_t i = 0; i < step.value.size(); ++i) {
        Signal& next = system_.latch(step.target->latches[i]).next;
        next = circuit_.choose(here, step.value[i], next);
      }
      successors.push_back(bits::choose(circuit_, step.guard, code_of(step.next[1]), code_of(step.next[0])));
      lines.push_back(bits::constant(static_cast<std::int64_t>(step.line), 33));
    }
    successors.push_back(code_of(end));
    lines.push_back(lines.back());
    const Signals next = bits::look_up(circuit_, counter, successors);
    for (std::size_t i = 0; i < counter.size(); ++i) system_.latch(counter[i]).next = next[i];

    const auto last_line = static_cast<std::int64_t>(model_.source->line_of(model_.source->text().size()) + 1);
    Value line = Value::integer(bits::look_up(circuit_, counter, lines), 0, last_line);
    line.symbols[kEnd] = bits::equal(circuit_, counter, code_of(end));
    model_.constants.insert(kEnd);
    model_.add_symbol({kProgramLine, Symbol::Role::State, fmt::format("{} steps of code", end), line, counter});
    for (const auto& [name, variable] : variables_) {
      for (std::size_t i = 0; i < variable.latches.size(); ++i) {
        for (const char mark : {'_', '@'}) {
          model_.add_symbol({fmt::format("{}{}{}", name, mark, i),
                             Symbol::Role::Definition,
                             {},
                             Value::boolean(variable.latches[i]),
                             {}});
        }
      }
    }
  }

  Tokens tokens_;
  Model model_;
  System& system_;
  Circuit& circuit_;
  std::map<std::string, Variable> variables_;
  std::vector<Instruction> code_;
  Signal branch_ = kUnset;
  std::size_t depth_ = 0;
};

}  // namespace

bool is_program(const Source& source) {
  Cursor cursor(source);
  const auto takes = [&](auto is_part) {
    cursor.skip_comments();
    const bool found = is_part(cursor.peek());
    while (is_part(cursor.peek())) cursor.take();
    return found;
  };
  return takes([](char c) { return is_letter(c) || is_digit(c); }) && takes([](char c) { return c == ':'; }) &&
         takes(is_digit) && takes([](char c) { return c == ';'; });
}

Model read_program(const std::shared_ptr<const Source>& source) { return ProgramReader(source).read(); }

}  // namespace hs
