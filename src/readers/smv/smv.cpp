// Turns the instantiated modules into a transition system.

#include "readers/smv/smv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "model/bits.hpp"
#include "readers/expression/parser.hpp"
#include "readers/smv/hierarchy.hpp"
#include "readers/smv/picker.hpp"

namespace hs::smv {
namespace {

using Kind = Entity::Kind;
using Phase = Fault::Phase;

bool has_operator(const Expr& expr, bool (*wanted)(Op)) {
  return wanted(expr.op) ||
         std::any_of(expr.args.begin(), expr.args.end(), [&](const Expr& arg) { return has_operator(arg, wanted); });
}

class Elaborator : public Hierarchy {
public:
  Elaborator(const Modules& modules, Model& model)
      : Hierarchy(modules, model),
        model_(model),
        system_(model.system),
        circuit_(model.system.circuit),
        shift_(circuit_, circuit_, [this](Signal leaf) { return after_step(leaf); }) {}

  void elaborate() {
    instantiate();
    for (Entity& entity : entities_) {
      if (entity.kind == Kind::Variable) add_symbol(entity);
    }
    for (Entity& entity : entities_) {
      if (entity.kind == Kind::Definition || (entity.kind == Kind::Array && is_dense(entity))) add_symbol(entity);
    }
    for (Entity& entity : entities_) {
      if (entity.kind != Kind::Variable || !built_[&entity].latched) continue;
      initialise(entity);
      advance(entity);
    }
    for (const Instance& instance : instances_) {
      for (const Module* module : instance.modules) {
        for (const Constraint& constraint : module->constraints) constrain(instance, constraint);
      }
    }
    finish_variables();
  }

  std::vector<Specification> specifications() {
    std::vector<Specification> all;
    for (const Instance& instance : instances_) {
      for (const Module* module : instance.modules) {
        for (const Specification& written : module->specifications) {
          scope_ = &instance;
          if (written.context) scope_ = &instance_named(*written.context);
          all.push_back(prepare(written));
        }
      }
    }
    return all;
  }

  /// Comes last, as a specification can ask for the next value of a variable too.
  void find_memoryless() {
    for (const Entity& variable : entities_) {
      const Built& built = built_[&variable];
      if (built.latched && !built.remembers) append(model_.memoryless, built.storage);
    }
  }

private:
  enum class Progress { Waiting, Working, Done };

  struct Built {
    Progress current = Progress::Waiting;
    Progress next = Progress::Waiting;
    Value value;
    Signals storage;
    Signals proposal;
    bool latched = false;
    bool remembers = false;  ///< Something ties its value to the step before, or to the start.
  };

  Value interpret(const Expr& expr) override {
    if (expr.op == Op::Name || expr.op == Op::Member || expr.op == Op::Index) return look_up(expr);
    if (is_past(expr.op)) return Value::boolean(monitor(expr));
    if (is_future(expr.op)) throw InputError(expr.span, "a future operator cannot stand inside this expression");
    if (expr.op != Op::NextState) return compute(expr);
    const std::size_t before = nexts_seen_;
    const Value now = value(expr.args[0]);
    if (nexts_seen_++ != before) throw InputError(expr.span, "next() cannot be nested");
    const Span outer = std::exchange(shifting_, expr.span);
    Value later = now.map(std::ref(shift_));
    shifting_ = outer;
    nexts_seen_ = before + 1;
    return later;
  }

  Signal after_step(Signal leaf) {
    const auto owner = owners_.find(leaf.node());
    if (owner == owners_.end()) throw InputError(shifting_, "an input variable has no next value");
    built_[owner->second].remembers = true;
    advance(*owner->second);
    return system_.latch(leaf).next;
  }

  Signal is_running(std::size_t process) override {
    if (processes_.size() == 1) return kTrue;
    if (!selector_) {
      const Domain domain = Domain::enumeration({}, processes_);
      const Signals storage = add_inputs(domain);
      selector_ = domain.decode(circuit_, storage);
      model_.add_symbol({"_process_selector_", Symbol::Role::Input, domain.text(), *selector_, storage});
      model_.constants.insert(processes_.begin(), processes_.end());
    }
    return selector_->symbols.at(processes_[process]);
  }

  Signals add_inputs(const Domain& domain) {
    Signals raw(domain.width());
    for (Signal& bit : raw) bit = system_.add_input();
    Signals clamped = domain.clamp(circuit_, raw);
    for (std::size_t i = 0; i < raw.size(); ++i) model_.proposals.emplace(raw[i].node(), clamped[i]);
    return clamped;
  }

  const Signals& latches_of(Entity& variable) {
    Built& built = built_[&variable];
    if (std::exchange(built.latched, true)) return built.storage;
    for (std::size_t i = 0; i < variable.domain->width(); ++i) {
      built.storage.push_back(system_.add_latch(Reset::Free));
      owners_.emplace(built.storage.back().node(), &variable);
    }
    return built.storage;
  }

  Value value_of(Entity& entity, const Span& at) override {
    if (entity.kind == Kind::Instance)
      throw InputError(at, fmt::format("'{}' is a module instance, not a value", entity.name));
    Built& built = built_[&entity];
    if (built.current == Progress::Working)
      throw InputError(at, fmt::format("'{}' is defined in terms of itself", entity.name));
    if (built.current == Progress::Done) {
      nexts_seen_ += entity.body != nullptr && built.remembers ? 1 : 0;
      return built.value;
    }
    built.current = Progress::Working;
    if (entity.kind == Kind::Array) {
      std::vector<Value> items;
      for (std::int64_t i = entity.low; i <= entity.high; ++i) items.push_back(value_of(element_of(entity, i, at), at));
      built.value = Value::array(std::move(items), entity.low);
    } else if (entity.kind == Kind::Variable) {
      store(entity);
      built.value = entity.domain->decode(circuit_, built.storage);
    } else {
      const std::size_t before = nexts_seen_;
      built.value = value_in(entity.scope, *entity.body);
      built.remembers = nexts_seen_ != before;
    }
    built.current = Progress::Done;
    return built.value;
  }

  /// A variable with a plain assignment needs latches only if the assignment leaves a choice.
  void store(Entity& variable) {
    Built& built = built_[&variable];
    if (variable.storage == Storage::Input) {
      built.storage = add_inputs(*variable.domain);
    } else if (variable.assignments.empty() || variable.assignments[0].equation->timing != Timing::Always) {
      latches_of(variable);
    } else {
      const Outcome outcome = assign_in_state(variable, variable.assignments[0], Phase::State);
      if (!built.latched) built.storage = outcome.bits;
      built.remembers = true;
      add_invariant(circuit_.both(!outcome.blocked, bits::equal(circuit_, outcome.bits, built.storage)));
    }
  }

  Outcome assign_in_state(Entity& variable, const Assignment& assignment, Phase phase) {
    const std::size_t before = nexts_seen_;
    Outcome outcome = assign(variable, assignment, [&]() -> const Signals& { return latches_of(variable); });
    Signals read = outcome.bits;
    read.push_back(outcome.blocked);
    expect_state_only(read, before, assignment.equation->value.span);
    add_faults(outcome.hazards, phase, kTrue);
    return outcome;
  }

  void expect_state_only(const Signals& signals, std::size_t nexts_before, const Span& at) {
    if (nexts_seen_ != nexts_before) throw InputError(at, "next() is not allowed here");
    if (std::any_of(signals.begin(), signals.end(), [this](Signal s) { return reads_input(s); })) {
      throw InputError(at, "an input variable is not allowed here");
    }
  }

  bool reads_input(Signal s) {
    while (reads_input_.size() <= s.node()) {
      const Signal node = Signal::of_node(static_cast<std::uint32_t>(reads_input_.size()));
      reads_input_.push_back(circuit_.is_gate(node)
                                 ? reads_input_[circuit_.left(node).node()] || reads_input_[circuit_.right(node).node()]
                                 : system_.is_input(node));
    }
    return reads_input_[s.node()];
  }

  void add_invariant(Signal condition) {
    if (condition == kTrue) return;
    model_.invariants.push_back(condition);
    system_.require_always(condition);
  }

  void add_faults(std::vector<Hazard> hazards, Phase phase, Signal guard) {
    merge_hazards(circuit_, hazards);
    for (const Hazard& hazard : hazards)
      model_.faults.push_back({circuit_.both(guard, hazard.when), phase, hazard.at, hazard.what});
  }

  Outcome assign(const Entity& variable, const Assignment& assignment, const Choice& choice) {
    const Instance* outer = std::exchange(scope_, assignment.scope);
    const Expr& expr = assignment.equation->value;
    Picker picker(*this, circuit_, *variable.domain, choice);
    Outcome outcome;
    if (assignment.indices.empty()) {
      outcome = picker.pick(expr);
    } else {
      const auto [whole, fresh] = assigned_arrays_.try_emplace(occurrence(expr));
      if (fresh) whole->second = value(expr);
      const Value* part = &whole->second;
      for (const std::size_t index : assignment.indices) {
        if (part->kind != Value::Kind::Array || index >= part->elements.size()) {
          throw InputError(expr.span, "type error: this does not have the shape of the array that it is assigned to");
        }
        part = &part->elements[index];
      }
      Value item = *part;
      add_hazards(circuit_, item.hazards, whole->second.hazards);
      outcome = picker.pick(item, expr.span);
    }
    scope_ = outer;
    return outcome;
  }

  /// True iff the assignment allows every value, as `{TRUE, FALSE}` does.
  bool is_idle(const Entity& variable, const Assignment& assignment) {
    const Expr& expr = assignment.equation->value;
    return (expr.op == Op::SetOf || expr.op == Op::Range) && variable.domain->equals(value_in(assignment.scope, expr));
  }

  void initialise(Entity& variable) {
    for (const Assignment& assignment : variable.assignments) {
      if (assignment.equation->timing != Timing::Initial || is_idle(variable, assignment)) continue;
      const Outcome outcome = assign_in_state(variable, assignment, Phase::Initial);
      starts_.push_back(circuit_.both(!outcome.blocked, bits::equal(circuit_, outcome.bits, latches_of(variable))));
      attempted_starts_.push_back(circuit_.either(starts_.back(), outcome.blocked));
    }
  }

  void advance(Entity& variable) {
    Built& built = built_[&variable];
    if (built.next == Progress::Working)
      throw InputError(shifting_, fmt::format("next({}) is defined in terms of itself", variable.name));
    if (built.next == Progress::Done) return;
    built.next = Progress::Working;
    const Choice choice = [&]() -> const Signals& {
      while (built.proposal.size() < built.storage.size()) {
        built.proposal.push_back(model_.add_proposal(built.storage[built.proposal.size()]));
      }
      return built.proposal;
    };
    Signals next = built.storage;
    bool assigned = variable.storage == Storage::Frozen;
    for (const Assignment& assignment : variable.assignments) {
      if (assignment.equation->timing != Timing::Next || (processes_.size() == 1 && is_idle(variable, assignment)))
        continue;
      assigned = true;
      const Signal running = is_running(assignment.scope->process);
      const Outcome outcome = assign(variable, assignment, choice);
      next = bits::choose(circuit_, running, outcome.bits, next);
      system_.require_always(circuit_.implies(running, !outcome.blocked));
      add_faults(outcome.hazards, Phase::Step, running);
    }
    if (!assigned) next = variable.domain->clamp(circuit_, choice());
    for (std::size_t i = 0; i < next.size(); ++i) system_.latch(built.storage[i]).next = next[i];
    built.remembers = built.remembers || assigned;
    built.next = Progress::Done;
  }

  Signal condition(const Instance* instance, const Expr& expr, std::optional<Phase> phase) {
    const std::size_t before = nexts_seen_;
    const Value result = value_in(instance, expr);
    const Signal holds = circuit_.both(operations(expr).truth(result), !any_hazard(circuit_, result.hazards));
    if (phase) add_faults(result.hazards, *phase, kTrue);
    if (phase == Phase::Initial)
      attempted_starts_.push_back(circuit_.either(holds, any_hazard(circuit_, result.hazards)));
    if (phase && phase != Phase::Step) expect_state_only({holds}, before, expr.span);
    return holds;
  }

  void constrain(const Instance& instance, const Constraint& constraint) {
    const Expr& first = constraint.conditions[0];
    switch (constraint.kind) {
      case Constraint::Kind::Init: starts_.push_back(condition(&instance, first, Phase::Initial)); break;
      case Constraint::Kind::Invar: add_invariant(condition(&instance, first, Phase::State)); break;
      case Constraint::Kind::Trans: system_.require_always(condition(&instance, first, Phase::Step)); break;
      case Constraint::Kind::Justice: system_.fairness.push_back(condition(&instance, first, {})); break;
      case Constraint::Kind::Compassion:
        const Signal request = condition(&instance, first, {});
        model_.compassion.emplace_back(request, condition(&instance, constraint.conditions[1], {}));
    }
  }

  void finish_variables() {
    for (const Signal leaf : circuit_.support(starts_)) built_[owners_.at(leaf.node())].remembers = true;
    for (const Signal start : starts_) system_.require_initially(start);
    const Signal attempted = circuit_.all(attempted_starts_);
    Translation reset(circuit_, circuit_, [this](Signal leaf) {
      const Reset value = system_.latch(leaf).reset;
      return value == Reset::Free ? leaf : Signal::constant(value == Reset::One);
    });
    for (Entity& variable : entities_) {
      const Built& built = built_[&variable];
      if (!built.latched) continue;
      const Signal valid = variable.domain->valid(circuit_, built.storage);
      if (valid != kTrue) model_.domain.push_back(valid);
      if (reset(valid) != kTrue) system_.initial.push_back(valid);
    }
    for (Fault& fault : model_.faults) {
      if (fault.phase == Phase::Initial) fault.when = circuit_.both(fault.when, attempted);
    }
    std::erase_if(model_.faults, [](const Fault& fault) { return fault.when == kFalse; });
  }

  /// False for an array of instances, or one of separately declared elements with gaps.
  bool is_dense(const Entity& array) {
    try {
      for (std::int64_t i = array.low; i <= array.high; ++i) {
        const Entity& item = element_of(array, i, {});
        if (item.kind == Kind::Instance || (item.kind == Kind::Array && !is_dense(item))) return false;
      }
    } catch (const InputError&) {
      return false;
    }
    return true;
  }

  void add_symbol(Entity& entity) {
    Symbol symbol{entity.name, Symbol::Role::Definition, {}, value_of(entity, entity.span), built_[&entity].storage};
    if (entity.kind == Kind::Variable) {
      symbol.role = entity.storage == Storage::Input ? Symbol::Role::Input : Symbol::Role::State;
      symbol.type = entity.domain->text();
    }
    model_.add_symbol(std::move(symbol));
  }

  /// A past operator, as a latch that remembers its value one step ago.
  Signal monitor(const Expr& expr) {
    const bool dual = expr.op == Op::WeakYesterday || expr.op == Op::Historically || expr.op == Op::Triggered;
    const Signal right = condition(scope_, expr.args.back(), {}) ^ dual;
    const Signal left = expr.args.size() == 2 ? condition(scope_, expr.args[0], {}) ^ dual : kTrue;
    const Signal before = system_.add_latch(Reset::Zero);
    model_.auxiliary.push_back(before);
    const bool one_step = expr.op == Op::Yesterday || expr.op == Op::WeakYesterday;
    const Signal next = one_step ? right : circuit_.either(right, circuit_.both(left, before));
    system_.latch(before).next = next;
    return (one_step ? before : next) ^ dual;
  }

  Expr name_signal(Signal signal, const Span& span) {
    std::string name = scope_->prefix + span.excerpt(60);
    const auto differs = [&](const Symbol* taken) { return taken != nullptr && taken->value.bits != Signals{signal}; };
    while (differs(model_.find(name))) name += "'";
    model_.add_symbol({name, Symbol::Role::Definition, {}, Value::boolean(signal), {}});
    return make_traced(name, "x", span);
  }

  /// The formula on a trace `x`, each part without a future operator replaced by a symbol of its own.
  Expr lift(const Expr& expr) {
    if (!has_operator(expr, is_future)) return name_signal(condition(scope_, expr, {}), expr.span);
    if (is_past(expr.op)) throw InputError(expr.span, "a future operator inside a past one is not supported");
    std::vector<Expr> args;
    for (const Expr& arg : expr.args) args.push_back(lift(arg));
    return make_expr(expr.op, expr.span, std::move(args));
  }

  Specification prepare(Specification spec) {
    Expr& body = spec.sentence.body;
    if (!scope_->prefix.empty()) spec.name += " IN " + scope_->prefix.substr(0, scope_->prefix.size() - 1);
    if (spec.kind == Specification::Kind::Hyper && !scope_->prefix.empty()) {
      throw InputError(spec.span, "HLTLSPEC belongs in the main module");
    }
    if (spec.kind == Specification::Kind::Hyper || spec.kind == Specification::Kind::Skipped) return spec;
    spec.sentence.prefix.push_back({true, "x", spec.span});
    if (spec.kind == Specification::Kind::Ltl) {
      spec.sentence.replaced.cover(body);
      body = lift(body);
      return spec;
    }
    const std::size_t before = nexts_seen_;
    Signal invariant = condition(scope_, body, {});
    if (nexts_seen_ != before || reads_input(invariant)) {
      // It speaks of steps, and only those that exist count.
      const Signal exists = circuit_.both(circuit_.all(system_.constraints), shift_(circuit_.all(model_.invariants)));
      invariant = circuit_.implies(exists, invariant);
    }
    body = make_unary(Op::Always, body.span, name_signal(invariant, body.span));
    return spec;
  }

  Model& model_;
  System& system_;
  Circuit& circuit_;
  Translation shift_;  ///< From a signal to its value in the next state.
  Span shifting_;
  std::size_t nexts_seen_ = 0;
  std::unordered_map<const Entity*, Built> built_;
  std::unordered_map<std::uint32_t, Entity*> owners_;
  std::map<Occurrence, Value> assigned_arrays_;
  std::optional<Value> selector_;
  std::vector<bool> reads_input_;
  Signals starts_;
  Signals attempted_starts_;  ///< The same, but also true where they have no value.
};

}  // namespace
}  // namespace hs::smv

namespace hs {

ModelFile read_smv(const std::shared_ptr<const Source>& source, bool with_specifications, Warnings& warnings) {
  const smv::Modules modules = smv::parse_modules(*source, warnings);
  ModelFile file;
  file.model.source = source;
  file.model.system.circuit.limit_size(limits::kModelGates);
  smv::Elaborator elaborator(modules, file.model);
  elaborator.elaborate();
  if (with_specifications) file.specifications = elaborator.specifications();
  elaborator.find_memoryless();
  return file;
}

}  // namespace hs
