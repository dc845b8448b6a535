#include "readers/kripke/kripke.hpp"

#include <fmt/core.h>

#include "model/bits.hpp"
#include "readers/cursor.hpp"

namespace hs {
namespace {

struct Mention {
  std::uint32_t number;
  Span at;
};

struct State {
  Mention self;
  std::vector<Mention> propositions;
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

  void header() {
    while (!accept("--BODY--")) {
      if (accept("AP:")) {
        while (accept("\"")) {
          const Span at = cursor_.here();
          names_.emplace_back(cursor_.take_until('"'), at);
          if (!cursor_.accept("\"")) cursor_.fail("a closing quote");
        }
      } else if (accept("Init:")) {
        for (const Mention& state : numbers()) initial_.push_back(state);
      } else if (accept("Fair:")) {
        fair_.push_back(numbers());
      } else {
        cursor_.fail("'AP:', 'Init:', 'Fair:' or '--BODY--'");
      }
    }
    if (initial_.empty()) cursor_.fail("an 'Init:' line with a state before this");
  }

  void body_entry() {
    cursor_.skip_blanks(true);
    const Span at = cursor_.here();
    State state{{cursor_.number("the number of a state"), at}, {}, {}};
    if (!places_.emplace(state.self.number, states_.size()).second) throw InputError(at, "this state is declared twice");
    if (!accept("{")) cursor_.fail("'{'");
    state.propositions = numbers();
    if (!accept("}")) cursor_.fail("the index of a proposition or '}'");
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

  void build() {
    System& system = model_.system;
    Circuit& circuit = system.circuit;
    Signals current(bits::width_for(states_.size()));
    Signals proposal(current.size());
    for (Signal& bit : current) bit = system.add_latch(Reset::Free);
    for (std::size_t i = 0; i < current.size(); ++i) proposal[i] = model_.add_proposal(current[i]);
    system.require_initially(among(current, initial_));
    for (const std::vector<Mention>& set : fair_) system.fairness.push_back(among(current, set));

    std::vector<Signals> steps;  // The default successor, then "the proposal is a successor", then "alive".
    std::vector<Signals> labels;
    std::vector<Signals> numbering;
    for (const State& state : states_) {
      const std::vector<Mention>& next = state.successors;
      Signals step = bits::constant(next.empty() ? 0 : place(next[0]), current.size());
      step.insert(step.end(), {next.size() > 1 ? among(proposal, next) : kFalse, Signal::constant(!next.empty())});
      steps.push_back(std::move(step));
      numbering.push_back(bits::constant(state.self.number, 33));
      Signals& label = labels.emplace_back(names_.size());
      for (const Mention& index : state.propositions) {
        if (index.number >= label.size()) throw InputError(index.at, fmt::format("'AP:' has no entry {}; they count from 0", index.number));
        label[index.number] = kTrue;
      }
    }
    const Signals step = bits::look_up(circuit, current, std::move(steps));
    for (std::size_t i = 0; i < current.size(); ++i) {
      system.latch(current[i]).next = circuit.choose(step[current.size()], proposal[i], step[i]);
    }
    system.require_always(step.back());
    const Signals label = bits::look_up(circuit, current, std::move(labels));
    model_.add_symbol({kStateNumber, Symbol::Role::Definition, fmt::format("{} states", states_.size()),
                       Value::integer(bits::look_up(circuit, current, std::move(numbering)), 0, UINT32_MAX), current});
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!model_.add_symbol({names_[i].first, Symbol::Role::State, "boolean", Value::boolean(label[i]), {}})) {
        throw InputError(names_[i].second, "this proposition is declared twice");
      }
    }
  }

  Cursor cursor_;
  Model model_;
  std::vector<std::pair<std::string, Span>> names_;
  std::vector<Mention> initial_;
  std::vector<std::vector<Mention>> fair_;
  std::vector<State> states_;
  std::unordered_map<std::uint32_t, std::int64_t> places_;
};

}  // namespace

Model read_kripke(const std::shared_ptr<const Source>& source) { return KripkeReader(source).read(); }

}  // namespace hs
