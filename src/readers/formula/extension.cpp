#include "readers/formula/extension.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/bits.hpp"
#include "model/design.hpp"
#include "readers/expression/operations.hpp"
#include "readers/expression/parser.hpp"
#include "readers/formula/binder.hpp"
#include "readers/formula/stream_clock.hpp"

namespace hs {
namespace {

struct Needs {
  void collect(const Expr& expr) {
    const std::string name = flat_name(expr);
    // In quotes, a word of a memory is one name.
    if (!name.empty()) names.merge(with_arrays(name));
    if (expr.op == Op::Index && expr.args[0].op == Op::When) streams.emplace_back(expr.args[1].text, expr.args.data());
    for (const Expr& operand : expr.args) collect(operand);
    for (const Expr& member : expr.subscript) collect(member);
  }

  std::set<std::string> names;
  std::vector<std::pair<std::string, const Expr*>> streams;  ///< With the names of their traces.
};

bool lacks_any(const Model& model, const std::set<std::string>& names) {
  const auto is_lacking = [&](const Design::Name& offered) {
    return names.contains(offered.name) && model.find(offered.name) == nullptr;
  };
  const auto is_new_tick = [&](const std::string& name) {
    return name.starts_with(kOnClock) && model.find(name) == nullptr;
  };
  return model.design && (std::any_of(model.design->names().begin(), model.design->names().end(), is_lacking) ||
                          std::any_of(names.begin(), names.end(), is_new_tick));
}

Signal truth_of(Model& model, const Expr& expr, Warnings& warnings, std::set<std::string>* names = nullptr) {
  return Operations(model.system.circuit, expr.span, true).truth(evaluate(model, expr, warnings, names));
}

void add_stream(Model& model, const Expr& expr, Warnings& warnings) {
  Circuit& circuit = model.system.circuit;
  Stream stream;
  stream.data = evaluate(model, expr.args[0], warnings, &stream.names);
  Signal passes = truth_of(model, expr.args[1], warnings, &stream.controls);
  if (std::none_of(stream.controls.begin(), stream.controls.end(),
                   [](const std::string& name) { return name.starts_with(kOnClock); }))
    passes = circuit.both(passes, stream_clock(model, passes, stream.data.signals(), stream_text(expr)));
  stream.transfers = circuit.both(passes, !model.in_reset);
  // Streams under one condition share a stutter set, which keeps more sentences decidable.
  const auto twin = std::find_if(model.streams.begin(), model.streams.end(),
                                 [&](const auto& other) { return other.second.transfers == stream.transfers; });
  if (twin == model.streams.end()) {
    stream.fired = model.add_register(stream.transfers);
    stream.turn = model.add_register(kFalse);
    model.system.latch(stream.turn).next = circuit.differ(stream.turn, stream.transfers);
  } else {
    stream.fired = twin->second.fired;
    stream.turn = twin->second.turn;
  }
  // The same gates as below, but known as one word.
  bits::choose(circuit, stream.transfers, stream.data.bits, Signals(stream.data.bits.size()));
  stream.last = stream.data.map(
      [&](Signal bit) { return bit.is_constant() ? bit : model.add_register(circuit.both(stream.transfers, bit)); });
  model.streams.emplace(stream_text(expr), std::move(stream));
}

/// True while the reset goes on after this step: until each clock has had so many cycles.
Signal reset_stays(Model& model, std::size_t cycles) {
  Circuit& circuit = model.system.circuit;
  Signals ticks;
  for (const ClockInput& clock : model.clocks) ticks.push_back(clock.edges.back().comes);
  if (ticks.empty()) ticks.push_back(kTrue);
  std::vector<std::pair<Signals, Signals>> counters;
  Signals done;
  for (const Signal tick : ticks) {
    // The only clock never waits for another.
    const std::size_t values = tick == kTrue ? cycles : cycles + 1;
    Signals counter(values == 1 ? 0 : bits::width_for(values));
    for (Signal& bit : counter) bit = model.add_register(kFalse);
    const auto is = [&](std::size_t count) { return bits::equal(circuit, counter, static_cast<std::int64_t>(count)); };
    const Signal waits = tick == kTrue ? kFalse : is(cycles);
    done.push_back(circuit.either(waits, circuit.both(tick, is(cycles - 1))));
    counters.emplace_back(counter, bits::add(circuit, counter, Signals(counter.size()), circuit.both(tick, !waits)));
  }
  const Signal stays = circuit.both(model.in_reset, !circuit.all(done));
  for (const auto& [counter, counted] : counters) {
    for (std::size_t i = 0; i < counter.size(); ++i)
      model.system.latch(counter[i]).next = circuit.both(stays, counted[i]);
  }
  return stays;
}

}  // namespace

Models models_by_quantifier(const SentenceSyntax& sentence, const Models& models) {
  const auto is_trace = [](const QuantifierSyntax& one) { return one.kind == QuantifierSyntax::Kind::Trace; };
  const std::size_t traces = std::count_if(sentence.prefix.begin(), sentence.prefix.end(), is_trace);
  if (models.size() != 1 && models.size() != traces) {
    throw InputError(
        sentence.prefix[0].span,
        fmt::format("the sentence has {0} quantifiers, so give one model or {0}, not {1}", traces, models.size()));
  }
  Models each;
  std::size_t used = 0;
  for (const QuantifierSyntax& quantifier : sentence.prefix) {
    if (is_trace(quantifier)) each.push_back(models[std::min(used++, models.size() - 1)]);
    if (quantifier.kind != QuantifierSyntax::Kind::Proposition) continue;
    const auto one_bit = std::make_shared<Model>();
    const Signal bit = one_bit->system.add_input();
    one_bit->add_symbol({quantifier.name, Symbol::Role::Input, "boolean", Value::boolean(bit), {bit}});
    one_bit->path = "the proposition " + quantifier.name;
    each.push_back(one_bit);
  }
  return each;
}

std::set<std::string> with_arrays(const std::string& name) {
  std::set<std::string> names{name};
  for (std::string_view rest = name; rest.ends_with(']') && rest.find('[') != std::string_view::npos;)
    names.emplace(rest = rest.substr(0, rest.rfind('[')));
  return names;
}

Model& own_copy(Models& models, std::size_t place) {
  const auto copy = std::make_shared<Model>(*models[place]);
  std::replace(models.begin(), models.end(), Models::value_type(models[place]), Models::value_type(copy));
  return *copy;
}

void add_names(Model& model, const std::set<std::string>& names) {
  if (!lacks_any(model, names)) return;
  const std::shared_ptr<const Design> design = model.design;
  model = design->with(std::move(model), names);
}

void add_names(Model& model, const Expr& expr) {
  Needs needs;
  needs.collect(expr);
  add_names(model, needs.names);
}

void add_resets(Model& model, const std::vector<Expr>& resets, std::size_t cycles, Warnings& warnings) {
  if (resets.empty()) return;
  Signals conditions;
  for (const Expr& reset : resets) {
    add_names(model, reset);
    model.resets.push_back(reset.span.excerpt());
    conditions.push_back(truth_of(model, reset, warnings));
    if (conditions.back().is_constant()) throw InputError(reset.span, "a reset must be able to be both true and false");
  }
  model.reset_cycles = cycles;
  System& system = model.system;
  Circuit& circuit = system.circuit;
  // A port becomes a latch, which leaves the model without a constraint, so that every path of it goes on.
  const auto takes_over = [&](Signal condition) {
    if (!model.has_ports || !system.is_input(condition)) return false;
    system.latch_input(condition.plain(), condition.negated() ? Reset::Zero : Reset::One);
    return true;
  };
  const bool is_port = takes_over(conditions[0]);
  model.in_reset = is_port ? conditions[0] : !model.add_register(kFalse);

  const Signal stays = reset_stays(model, cycles);
  system.latch(model.in_reset.plain()).next = stays ^ model.in_reset.negated();
  for (const Signal condition : conditions) {
    if (takes_over(condition)) {
      system.latch(condition.plain()).next = stays ^ condition.negated();
    } else if (model.has_ports && system.is_latch(condition) && system.is_input(system.latch(condition).next)) {
      // Said of the choice for the next step, this leaves no dead end.
      system.require_initially(condition);
      system.require_always(circuit.same(system.latch(condition).next ^ condition.negated(), stays));
    } else if (condition != model.in_reset) {
      system.require_always(circuit.same(condition, model.in_reset));
    }
  }

  const Expr& first = resets[0];
  const bool is_negation = first.op == Op::Not && first.args[0].op == Op::Name;
  model.after_reset = is_negation            ? first.args[0].span.excerpt()
                      : first.op == Op::Name ? "!" + first.span.excerpt()
                                             : "!(" + first.span.excerpt() + ")";
}

Models extended_for(const std::set<std::string>& names, Models models) {
  for (std::size_t place = 0; place < models.size(); ++place) {
    if (lacks_any(*models[place], names)) add_names(own_copy(models, place), names);
  }
  return models;
}

Models extended_for(const SentenceSyntax& sentence, const std::vector<Expr>& assumptions, Models models,
                    Warnings& warnings) {
  Needs needs;
  needs.collect(sentence.body);
  for (const Expr& assumption : assumptions) needs.collect(assumption);
  models = extended_for(needs.names, std::move(models));
  for (const auto& [trace, stream] : needs.streams) {
    for (std::size_t place = 0; place < sentence.prefix.size(); ++place) {
      const std::size_t own = std::min(place, models.size() - 1);
      if (sentence.prefix[place].name == trace && !models[own]->streams.contains(stream_text(*stream)))
        add_stream(own_copy(models, own), *stream, warnings);
    }
  }
  return models;
}

}  // namespace hs
