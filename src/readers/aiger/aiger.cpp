#include "readers/aiger/aiger.hpp"

#include <fmt/core.h>

#include <array>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "readers/aiger/names.hpp"
#include "readers/cursor.hpp"
#include "readers/netlist.hpp"

namespace hs {
namespace {

struct Literal {
  std::uint32_t code = 0;
  Span at;
};

struct Section {
  char letter;
  Symbol::Role role;
  std::uint32_t count = 0;
  std::vector<Literal> literals{};
  std::vector<std::string> names{};
};

class AigerReader {
public:
  explicit AigerReader(const std::shared_ptr<const Source>& source)
      : cursor_(*source), netlist_(model_.system.circuit) {
    model_.source = source;
  }

  Model read() {
    header();
    for (std::uint32_t i = 0; i < inputs_.count; ++i) {
      inputs_.literals.push_back(binary_ ? Literal{2 * (i + 1), {}} : line());
      netlist_.set(defined(inputs_.literals.back()), model_.system.add_input(), inputs_.literals.back().at);
    }
    const std::vector<Literal> nexts = latches();
    for (Section* section : {&outputs_, &bad_, &constraints_}) {
      for (std::uint32_t i = 0; i < section->count; ++i) section->literals.push_back(line());
    }
    std::uint64_t justice_literals = 0;
    for (std::uint32_t i = 0; i < justice_.count; ++i) {
      justice_literals += cursor_.number("the size of a justice property");
      end_line();
    }
    for (std::uint64_t i = 0; i < justice_literals; ++i) line();
    for (std::uint32_t i = 0; i < fairness_.count; ++i) fairness_.literals.push_back(line());
    gates();
    symbol_table();

    for (std::size_t i = 0; i < nexts.size(); ++i) model_.system.latches[i].next = signal(nexts[i]);
    for (const Literal& literal : constraints_.literals) model_.system.require_always(signal(literal));
    for (const Literal& literal : fairness_.literals) model_.system.fairness.push_back(signal(literal));
    std::vector<AigerSignal> named;
    for (const Section* section : {&inputs_, &outputs_, &latches_, &bad_}) {
      for (std::size_t i = 0; i < section->literals.size(); ++i) {
        named.push_back({signal(section->literals[i]), section->role,
                         i < section->names.size() ? section->names[i] : "", fmt::format("{}{}", section->letter, i)});
      }
    }
    name_signals(model_, named);
    // Before version 1.9, the outputs were the bad states.
    const Section& bad = bad_.literals.empty() && justice_.count == 0 ? outputs_ : bad_;
    const std::size_t first = &bad == &bad_ ? named.size() - bad.literals.size() : inputs_.literals.size();
    for (std::size_t i = 0; i < bad.literals.size(); ++i)
      model_.bad_states.push_back(name_for(model_, named[first + i]));
    model_.justice_properties = justice_.count;
    model_.has_ports = true;
    return std::move(model_);
  }

private:
  void end_line() {
    cursor_.skip_blanks(false);
    if (!cursor_.accept("\n") && (binary_ || !cursor_.at_end())) cursor_.fail("the end of the line");
    if (!binary_) cursor_.skip_blanks(true);
  }

  Literal literal() {
    cursor_.skip_blanks(false);
    const Span at = cursor_.here();
    const std::uint32_t code = cursor_.number("a literal");
    if (code / 2 > variables_) throw InputError(at, "this literal is larger than the header allows");
    return {code, at};
  }

  Literal line() {
    const Literal result = literal();
    end_line();
    return result;
  }

  static std::uint32_t defined(const Literal& literal) {
    if (literal.code < 2 || literal.code % 2 != 0)
      throw InputError(literal.at, "expected an even literal other than 0");
    return literal.code / 2;
  }

  Signal signal(const Literal& literal) { return netlist_.signal(literal.code, literal.at); }

  void header() {
    cursor_.skip_blanks(true);
    const Span at = cursor_.here();
    binary_ = cursor_.accept("aig");
    if (!binary_ && !cursor_.accept("aag")) cursor_.fail("'aag' or 'aig'");
    for (std::uint32_t* count : {&variables_, &inputs_.count, &latches_.count, &outputs_.count, &gates_}) {
      *count = cursor_.number("the five numbers M I L O A");
    }
    for (Section* section : {&bad_, &constraints_, &justice_, &fairness_}) {
      if (cursor_.sees_number()) section->count = cursor_.number("a count");
    }
    end_line();
    if (variables_ > limits::kModelGates || inputs_.count > limits::kDeclarations) {
      throw InputError(at, fmt::format("the circuit is larger than the limit of {} gates and {} inputs",
                                       limits::kModelGates, limits::kDeclarations));
    }
    if (std::uint64_t{inputs_.count} + latches_.count + gates_ > variables_)
      throw InputError(at, "M is less than I + L + A");
  }

  std::vector<Literal> latches() {
    std::vector<Literal> nexts;
    for (std::uint32_t i = 0; i < latches_.count; ++i) {
      const Literal self = binary_ ? Literal{2 * (inputs_.count + i + 1), {}} : literal();
      nexts.push_back(literal());
      const Literal reset = cursor_.sees_number() ? literal() : Literal{};
      if (reset.code > 1 && reset.code != self.code) throw InputError(reset.at, "a reset is 0, 1 or the latch itself");
      end_line();
      netlist_.set(defined(self), model_.system.add_latch(static_cast<Reset>(std::min(reset.code, 2U))), self.at);
      latches_.literals.push_back(self);
    }
    return nexts;
  }

  Literal below(const Literal& larger) {
    std::uint64_t delta = 0;
    for (unsigned shift = 0, byte = 0x80; (byte & 0x80U) != 0; shift += 7) {
      if (cursor_.at_end() || shift > 28) cursor_.fail("a gate in binary form");
      byte = static_cast<unsigned char>(cursor_.take());
      delta |= std::uint64_t{byte & 0x7FU} << shift;
    }
    if (delta > larger.code) cursor_.fail("a gate whose operands come before it");
    return {static_cast<std::uint32_t>(larger.code - delta), larger.at};
  }

  void gates() {
    for (std::uint32_t i = 0; i < gates_; ++i) {
      const Literal self = binary_ ? Literal{2 * (inputs_.count + latches_.count + i + 1), cursor_.here()} : literal();
      const Literal left = binary_ ? below(self) : literal();
      const Literal right = binary_ ? below(left) : line();
      netlist_.set_gate(defined(self), left.code, right.code, self.at);
    }
  }

  void symbol_table() {
    for (cursor_.skip_blanks(true); !cursor_.at_end(); cursor_.skip_blanks(true)) {
      const Span at = cursor_.here();
      const char letter = cursor_.take();
      if (letter == 'c' && !is_digit(cursor_.peek())) return;
      Section* found = nullptr;
      for (Section* section : {&inputs_, &latches_, &outputs_, &bad_, &constraints_, &justice_, &fairness_}) {
        if (section->letter == letter) found = section;
      }
      if (found == nullptr) throw InputError(at, "expected a symbol such as 'i0 name', or 'c' before comments");
      const std::uint32_t index = cursor_.number("the position of a symbol");
      if (index >= found->count) throw InputError(at, "this symbol names something that the circuit lacks");
      cursor_.skip_blanks(false);
      std::string_view text = cursor_.take_until('\n');
      while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
      found->names.resize(found->count);
      found->names[index] = text;
    }
  }

  Cursor cursor_;
  Model model_;
  Netlist netlist_;
  bool binary_ = false;
  std::uint32_t variables_ = 0;
  std::uint32_t gates_ = 0;
  Section inputs_{'i', Symbol::Role::Input};
  Section latches_{'l', Symbol::Role::State};
  Section outputs_{'o', Symbol::Role::Output};
  Section bad_{'b', Symbol::Role::Output};
  Section constraints_{'c', Symbol::Role::Definition};
  Section justice_{'j', Symbol::Role::Definition};
  Section fairness_{'f', Symbol::Role::Definition};
};

}  // namespace

Model read_aiger(const std::shared_ptr<const Source>& source) { return AigerReader(source).read(); }

}  // namespace hs
