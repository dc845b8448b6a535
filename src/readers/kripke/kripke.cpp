#include "readers/kripke/kripke.hpp"

#include <fmt/core.h>

#include <span>

#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "readers/cursor.hpp"

namespace hs {
namespace {

struct Mention {
  std::uint32_t number;
  Span at;
};

struct Variable {
  std::string name;
  bool is_integer = false;
  std::int64_t low = 0;
  std::int64_t high = 1;
};

struct State {
  Mention self;
  std::map<std::size_t, std::int64_t> values;  ///< By variable; false where there is none.
  std::vector<Mention> successors;
};

class KripkeReader {
public:
  explicit KripkeReader(const std::shared_ptr<const Source>& source) : cursor_(*source) { model_.source = source; }

  Model read() {
    header();
    while (!accept("--END--")) {
      if (!accept("State:")) cursor_.fail("'State:' or '--END--'");
      body_entry();
    }
    cursor_.skip_blanks(true);
    if (!cursor_.at_end()) cursor_.fail("nothing after '--END--'");
    build();
    return std::move(model_);
  }

private:
  bool accept(std::string_view word) {
    cursor_.skip_blanks(true);
    return cursor_.accept(word);
  }

  std::vector<Mention> numbers() {
    std::vector<Mention> found;
    for (cursor_.skip_blanks(true); cursor_.sees_number(); cursor_.skip_blanks(true)) {
      const Span at = cursor_.here();
      found.push_back({cursor_.number("a number"), at});
    }
    return found;
  }

  /// After its opening quote.
  std::pair<std::string, Span> quoted_name() {
    const Span at = cursor_.here();
    std::string name(cursor_.take_until('"'));
    if (!cursor_.accept("\"")) cursor_.fail("a closing quote");
    return {std::move(name), at};
  }

  void expect(std::string_view word) {
    if (!accept(word)) cursor_.fail(fmt::format("'{}'", word));
  }

  void declare(bool is_typed) {
    auto [name, at] = quoted_name();
    if (!numbers_.emplace(name, variables_.size()).second || name == kStateNumber)
      throw InputError(at, fmt::format("this {} is declared twice", is_typed ? "variable" : "proposition"));
    const bool is_integer = is_typed && accept("Int");
    if (is_typed && !is_integer && !accept("Bool")) cursor_.fail("'Int' or 'Bool'");
    variables_.push_back({std::move(name), is_integer, is_integer ? INT64_MAX : 0, is_integer ? INT64_MIN : 1});
    if (is_typed) expect(")");
  }

  void header() {
    while (!accept("--BODY--")) {
      const Span at = cursor_.here();
      if (const bool is_typed = accept("Variables:"); is_typed || accept("AP:")) {
        if (!variables_.empty() && is_typed != is_typed_) throw InputError(at, "give 'AP:' or 'Variables:', not both");
        is_typed_ = is_typed;
        while (accept(is_typed ? "(" : "\"")) {
          if (is_typed) expect("\"");
          declare(is_typed);
        }
      } else if (accept("Init:")) {
        for (const Mention& state : numbers()) initial_.push_back(state);
      } else if (accept("Fair:")) {
        fair_.push_back(numbers());
      } else {
        cursor_.fail("'AP:', 'Variables:', 'Init:', 'Fair:' or '--BODY--'");
      }
    }
    if (initial_.empty()) cursor_.fail("an 'Init:' line with a state before this");
  }

  std::int64_t value_for(Variable& variable) {
    if (!variable.is_integer) {
      const bool truth = accept("true");
      if (!truth && !accept("false")) cursor_.fail("'true' or 'false'");
      return truth ? 1 : 0;
    }
    const std::int64_t sign = accept("-") ? -1 : 1;
    const std::int64_t value = sign * cursor_.number("an integer");
    variable.low = std::min(variable.low, value);
    variable.high = std::max(variable.high, value);
    return value;
  }

  void typed_values(State& state) {
    while (accept("(")) {
      expect("\"");
      const auto [name, at] = quoted_name();
      const auto found = numbers_.find(name);
      if (found == numbers_.end()) throw InputError(at, fmt::format("'Variables:' has no '{}'", name));
      if (!state.values.emplace(found->second, value_for(variables_[found->second])).second)
        throw InputError(at, "this variable is given two values");
      expect(")");
    }
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      if (!state.values.contains(i)) cursor_.fail(fmt::format("a value for '{}'", variables_[i].name));
    }
  }

  void body_entry() {
    cursor_.skip_blanks(true);
    const Span at = cursor_.here();
    State state{{cursor_.number("the number of a state"), at}, {}, {}};
    if (!places_.emplace(state.self.number, states_.size()).second)
      throw InputError(at, "this state is declared twice");
    if (!accept("{")) cursor_.fail("'{'");
    if (is_typed_) typed_values(state);
    for (const Mention& index : is_typed_ ? std::vector<Mention>() : numbers()) {
      if (index.number >= variables_.size())
        throw InputError(index.at, fmt::format("'AP:' has no entry {}; they count from 0", index.number));
      state.values[index.number] = 1;
    }
    if (!accept("}")) cursor_.fail(is_typed_ ? "'(' or '}'" : "the index of a proposition or '}'");
    state.successors = numbers();
    states_.push_back(std::move(state));
  }

  [[nodiscard]] std::int64_t place(const Mention& state) const {
    const auto found = places_.find(state.number);
    if (found == places_.end()) throw InputError(state.at, fmt::format("there is no state {}", state.number));
    return found->second;
  }

  Signal among(const Signals& code, const std::vector<Mention>& states) {
    Signals cases;
    for (const Mention& state : states) cases.push_back(bits::equal(model_.system.circuit, code, place(state)));
    return model_.system.circuit.any(cases);
  }

  /// An integer is in two's complement.
  static std::size_t width_of(const Variable& variable) {
    return variable.is_integer ? bits::width_for(std::max(variable.high, -1 - variable.low) + 1) + 1 : 1;
  }

  /// The latches' values in each state: its variables, then its place.
  [[nodiscard]] std::vector<Signals> codes(std::size_t width) const {
    std::vector<Signals> all;
    for (const State& state : states_) {
      Signals& code = all.emplace_back();
      for (std::size_t i = 0; i < variables_.size(); ++i) {
        const auto value = state.values.find(i);
        append(code, bits::constant(value == state.values.end() ? 0 : value->second, width_of(variables_[i])));
      }
      append(code, bits::constant(place(state.self), width));
    }
    return all;
  }

  /// Adds `when` to the entry of the option that the inputs propose, by a decision tree on the bits in which the
  /// options differ. Propositions come before places, so a trace can follow another's propositions through different
  /// states.
  void decide(std::span<std::size_t> options, std::size_t bit, Signal when, std::vector<Signals>& entries) {
    Circuit& circuit = model_.system.circuit;
    for (; bit < proposal_.size() && options.size() > 1; ++bit) {
      const auto low =
          std::partition(options.begin(), options.end(), [&](std::size_t to) { return codes_[to][bit] == kTrue; });
      if (low == options.begin() || low == options.end()) continue;
      decide({options.begin(), low}, bit + 1, circuit.both(when, proposal_[bit]), entries);
      return decide({low, options.end()}, bit + 1, circuit.both(when, !proposal_[bit]), entries);
    }
    entries[options[0]].push_back(when);
  }

  // Steps are written from one state to another, not from code to code, which SAT solvers follow far better.
  void add_steps(const Signals& latches, const Signals& current) {
    System& system = model_.system;
    Circuit& circuit = system.circuit;
    std::vector<Signals> entries(states_.size());
    for (const State& state : states_) {
      std::vector<std::size_t> options;
      for (const Mention& next : state.successors) options.push_back(place(next));
      const Signal here = among(current, {state.self});
      if (options.empty()) system.constraints.push_back(!here);
      decide(options.empty() ? options = {0} : options, 0, here, entries);
    }
    std::vector<Signals> ones(latches.size());
    for (std::size_t to = 0; to < states_.size(); ++to) {
      const Signal entered = circuit.any(entries[to]);
      const Signal there = among(current, {states_[to].self});
      if (circuit.is_gate(there)) system.retimed.emplace_back(there, entered);
      for (std::size_t bit = 0; bit < latches.size(); ++bit) {
        if (codes_[to][bit] == kTrue) ones[bit].push_back(entered);
      }
    }
    for (std::size_t bit = 0; bit < latches.size(); ++bit) system.latch(latches[bit]).next = circuit.any(ones[bit]);
  }

  void build() {
    System& system = model_.system;
    Circuit& circuit = system.circuit;
    const std::size_t width = bits::width_for(states_.size());
    codes_ = codes(width);
    Signals latches(codes_[place(initial_[0])].size());
    for (Signal& bit : latches) bit = system.add_latch(Reset::Free);
    for (const Signal latch : latches) proposal_.push_back(model_.add_proposal(latch));
    const Signals current(latches.end() - static_cast<std::ptrdiff_t>(width), latches.end());

    Signals starts;
    for (const Mention& state : initial_) starts.push_back(bits::equal(circuit, latches, codes_[place(state)]));
    system.require_initially(circuit.any(starts));
    for (const std::vector<Mention>& set : fair_) system.fairness.push_back(among(current, set));
    add_steps(latches, current);

    std::vector<Signals> numbering;
    for (const State& state : states_) numbering.push_back(bits::constant(state.self.number, 33));
    model_.add_symbol({kStateNumber, Symbol::Role::Definition, fmt::format("{} states", states_.size()),
                       Value::integer(bits::look_up(circuit, current, std::move(numbering)), 0, UINT32_MAX), current});
    auto first = latches.begin();
    for (const Variable& variable : variables_) {
      const Signals own(first, first + static_cast<std::ptrdiff_t>(width_of(variable)));
      first += std::ssize(own);
      model_.add_symbol(
          {variable.name, Symbol::Role::State,
           variable.is_integer ? fmt::format("Int {}..{}", variable.low, variable.high) : "boolean",
           variable.is_integer ? Value::integer(own, variable.low, variable.high) : Value::boolean(own[0]), own});
    }
  }

  Cursor cursor_;
  Model model_;
  std::vector<Variable> variables_;
  std::unordered_map<std::string, std::size_t> numbers_;
  bool is_typed_ = false;
  std::vector<Mention> initial_;
  std::vector<std::vector<Mention>> fair_;
  std::vector<State> states_;
  std::vector<Signals> codes_;
  Signals proposal_;
  std::unordered_map<std::uint32_t, std::int64_t> places_;
};

}  // namespace

Model read_kripke(const std::shared_ptr<const Source>& source) { return KripkeReader(source).read(); }

}  // namespace hs
