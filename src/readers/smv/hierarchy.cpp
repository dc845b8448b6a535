#include "readers/smv/hierarchy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/limits.hpp"
#include "readers/expression/tokens.hpp"

namespace hs::smv {
namespace {

using Kind = Entity::Kind;

bool is_reference(const Expr& expr) { return expr.op == Op::Name || expr.op == Op::Member || expr.op == Op::Index; }

/// A name with members, as written; empty for anything else.
std::string dotted(const Expr& expr) {
  if (expr.op == Op::Name) return expr.text;
  const std::string base = expr.op == Op::Member ? dotted(expr.args[0]) : "";
  return base.empty() ? base : base + "." + expr.text;
}

}  // namespace

Hierarchy::Hierarchy(const Modules& modules, Model& model)
    : Interpreter(model.system.circuit, false), modules_(modules), model_(model) {}

const Module& Hierarchy::module_named(const std::string& name, const Span& at) const {
  if (const auto found = modules_.find(name); found != modules_.end()) return found->second;
  std::vector<std::string> names{"boolean"};
  for (const auto& [other, module] : modules_) names.push_back(other);
  throw InputError(at, fmt::format("there is no module or type '{}'{}", name, suggestion(name, names)));
}

Entity* Hierarchy::find(const std::string& name) {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

Entity& Hierarchy::add(Kind kind, const std::string& name, const Span& at) {
  name_bytes_ += name.size();
  if (entities_.size() >= limits::kDeclarations || name_bytes_ > limits::kFileBytes) {
    throw InputError(at, fmt::format("the model has more names than the limit of {}", limits::kDeclarations));
  }
  Entity& entity = entities_.emplace_back();
  entity.kind = kind;
  entity.name = name;
  entity.span = at;
  if (!by_name_.emplace(name, &entity).second) throw InputError(at, fmt::format("'{}' is declared twice", name));
  return entity;
}

void Hierarchy::instantiate() {
  const Span top{model_.source.get(), 0, 0};
  // The other checkers take a lone module of any name.
  const Module& main = modules_.size() == 1 ? modules_.begin()->second : module_named("main", top);
  if (!main.parameters.empty()) throw InputError(main.parameters[0].span, "the main module takes no parameters");
  expand(instances_.emplace_back(), main, top);

  for (const Instance& instance : instances_) {
    scope_ = &instance;
    for (const Module* module : instance.modules) {
      for (const Equation& definition : module->definitions) {
        if (definition.target.op != Op::Name) define(definition);
      }
    }
  }
  for (const Instance& instance : instances_) {
    scope_ = &instance;
    for (const Module* module : instance.modules) {
      for (const Equation& equation : module->assignments) {
        const std::optional<std::string> path = path_of(equation.target);
        if (!path) throw InputError(equation.target.span, "the index of an assigned element must be constant");
        if (find(*path) == nullptr) unknown(equation.target, *path);
        attach(*find(*path), {&equation, &instance, {}});
      }
    }
  }
}

void Hierarchy::gather(Instance& instance, const Module& module, const Span& at) {
  if (std::find(open_modules_.begin(), open_modules_.end(), &module) != open_modules_.end() ||
      std::find(instance.modules.begin(), instance.modules.end(), &module) != instance.modules.end()) {
    throw InputError(at, "this module is recursive: it contains itself");
  }
  const Nesting nesting(nesting_, at);
  instance.modules.push_back(&module);
  for (const Expr& base : module.bases) gather(instance, module_named(base.text, base.span), base.span);
}

void Hierarchy::expand(Instance& instance, const Module& module, const Span& at) {
  const Nesting nesting(nesting_, at);
  gather(instance, module, at);
  open_modules_.push_back(&module);
  const Instance* outer = std::exchange(scope_, &instance);
  // Definitions come first, as types may use them.
  for (const Module* part : instance.modules) {
    for (const Expr& name : part->constants) {
      if (dotted(name).empty()) throw InputError(name.span, "expected the name of a constant");
      add_constant(name);
    }
    for (const Equation& definition : part->definitions) {
      if (definition.target.op == Op::Name) define(definition);
    }
  }
  for (const Module* part : instance.modules) {
    for (const Declaration& declaration : part->declarations) {
      const Span& span = declaration.name.span;
      const std::optional<std::string> name =
          declaration.name.op == Op::Name ? instance.prefix + declaration.name.text : path_of(declaration.name);
      if (!name) throw InputError(span, "expected the name of a variable");
      declare(*name, span, declaration.type, declaration.storage);
      if (declaration.name.op == Op::Index) group_flattened_element(*name, span);
    }
  }
  scope_ = outer;
  open_modules_.pop_back();
}

// Other checkers have no arrays, so their files declare a[0], a[1], ... one by one.
void Hierarchy::group_flattened_element(const std::string& name, const Span& at) {
  if (!name.ends_with(']')) return;
  const std::size_t bracket = name.rfind('[');
  const std::string base = name.substr(0, bracket);
  const std::int64_t index = std::stoll(name.substr(bracket + 1));
  if (Entity* array = find(base)) {
    if (array->kind != Kind::Array) return;
    array->low = std::min(array->low, index);
    array->high = std::max(array->high, index);
    return;
  }
  Entity& array = add(Kind::Array, base, at);
  array.low = array.high = index;
  group_flattened_element(base, at);
}

void Hierarchy::add_constant(const Expr& name) {
  const std::string text = dotted(name);
  const bool quoted = name.op == Op::Name && name.span.excerpt() != text;
  if (constant_is_quoted_.try_emplace(text, quoted).first->second != quoted) {
    throw InputError(name.span, fmt::format("the constant '{}' is declared both with and without quotes; NuSMV tells "
                                            "them apart and formulas cannot, so rename one",
                                            text));
  }
  model_.constants.insert(text);
}

void Hierarchy::define(const Equation& definition) {
  const Expr& target = definition.target;
  const std::optional<std::string> name = target.op == Op::Name ? scope_->prefix + target.text : path_of(target);
  if (!name) throw InputError(target.span, "expected the name of a definition");
  Entity& entity = add(Kind::Definition, *name, target.span);
  entity.body = &definition.value;
  entity.scope = scope_;
  if (target.op == Op::Index) group_flattened_element(*name, target.span);
}

std::pair<std::int64_t, std::int64_t> Hierarchy::bounds_of(const TypeSyntax& type) {
  const std::int64_t low = constant(type.args[0]);
  const std::int64_t high = constant(type.args[1]);
  constexpr std::int64_t kLimit = std::int64_t{1} << 61;
  if (low > high) throw InputError(type.span, "this range is empty");
  if (low < -kLimit || high > kLimit) throw InputError(type.span, "the bounds of a range are limited to 2^61");
  return {low, high};
}

Domain Hierarchy::domain_of(const TypeSyntax& type) {
  if (type.kind == TypeSyntax::Kind::Boolean) return {};
  if (type.kind == TypeSyntax::Kind::Word) {
    return Domain::word(operations(type.args[0]).width(constant(type.args[0])), type.is_signed);
  }
  if (type.kind == TypeSyntax::Kind::Range) return std::apply(Domain::range, bounds_of(type));
  if (type.args.empty()) throw InputError(type.span, "an enumeration needs at least one member");
  const auto has = [&](Op op) {
    return std::any_of(type.args.begin(), type.args.end(), [&](const Expr& e) { return e.op == op; });
  };
  if (type.args.size() == 2 && has(Op::True) && has(Op::False)) return {};
  std::vector<std::int64_t> numbers;
  std::vector<std::string> symbols;
  for (const Expr& member : type.args) {
    if (const std::string name = dotted(member); name.empty()) {
      numbers.push_back(constant(member));
    } else {
      symbols.push_back(name);
      add_constant(member);
    }
  }
  return Domain::enumeration(std::move(numbers), std::move(symbols));
}

void Hierarchy::declare(const std::string& name, const Span& at, const TypeSyntax& type, Storage storage) {
  if (type.kind == TypeSyntax::Kind::Instance) {
    if (storage != Storage::State) throw InputError(type.span, "a module is instantiated under VAR only");
    add(Kind::Instance, name, at);
    declare_instance(name, type);
  } else if (type.kind == TypeSyntax::Kind::Array) {
    const auto [low, high] = bounds_of(type);
    long double elements = 1;
    for (const TypeSyntax* inner = &type; inner->kind == TypeSyntax::Kind::Array; inner = inner->element.data()) {
      const auto [from, to] = bounds_of(*inner);
      elements *= static_cast<long double>(to - from + 1);
    }
    if (elements > limits::kArrayElements) {
      throw InputError(type.span,
                       fmt::format("this array has more elements than the limit of {}", limits::kArrayElements));
    }
    Entity& array = add(Kind::Array, name, at);
    array.low = low;
    array.high = high;
    for (std::int64_t index = low; index <= high; ++index) {
      declare(fmt::format("{}[{}]", name, index), at, type.element[0], storage);
    }
  } else {
    auto domain = std::make_shared<const Domain>(domain_of(type));
    Entity& variable = add(Kind::Variable, name, at);
    variable.domain = std::move(domain);
    variable.storage = storage;
  }
}

void Hierarchy::declare_instance(const std::string& name, const TypeSyntax& type) {
  const Module& module = module_named(type.module, type.span);
  if (module.parameters.size() != type.args.size()) {
    throw InputError(type.span, fmt::format("module '{}' takes {} parameters, not {}", type.module,
                                            module.parameters.size(), type.args.size()));
  }
  Instance& instance = instances_.emplace_back();
  instance.prefix = name + ".";
  instance.process = type.is_process ? processes_.size() : scope_->process;
  if (type.is_process) processes_.push_back(name);
  for (std::size_t i = 0; i < type.args.size(); ++i) {
    Entity& parameter = add(Kind::Parameter, instance.prefix + module.parameters[i].text, module.parameters[i].span);
    parameter.body = &type.args[i];
    parameter.scope = scope_;
  }
  expand(instance, module, type.span);
}

Entity& Hierarchy::element_of(const Entity& array, std::int64_t index, const Span& at) {
  Entity* element = find(fmt::format("{}[{}]", array.name, index));
  if (element == nullptr) throw InputError(at, fmt::format("'{}' has no element {}", array.name, index));
  return *element;
}

void Hierarchy::attach(Entity& target, Assignment assignment) {
  const Span& at = assignment.equation->target.span;
  if (target.kind == Kind::Array) {
    assignment.indices.push_back(0);
    for (std::int64_t index = target.low; index <= target.high; ++index, ++assignment.indices.back()) {
      attach(element_of(target, index, at), assignment);
    }
    return;
  }
  const Timing timing = assignment.equation->timing;
  if (target.kind != Kind::Variable) throw InputError(at, fmt::format("'{}' is no variable", target.name));
  if (target.storage == Storage::Input) throw InputError(at, "an input variable cannot be assigned");
  if (target.storage == Storage::Frozen && timing != Timing::Initial) {
    throw InputError(at, "only the initial value of a frozen variable can be assigned");
  }
  for (const Assignment& earlier : target.assignments) {
    const Timing other = earlier.equation->timing;
    const bool apart = timing == Timing::Next && earlier.scope->process != assignment.scope->process;
    if (timing == Timing::Always || other == Timing::Always || (timing == other && !apart)) {
      throw InputError(
          at, fmt::format("'{}' is already assigned at {}", target.name, earlier.equation->target.span.where()));
    }
  }
  target.assignments.push_back(std::move(assignment));
}

Value Hierarchy::value_in(const Instance* instance, const Expr& expr) {
  const Instance* outer = std::exchange(scope_, instance);
  Value result = value(expr);
  scope_ = outer;
  return result;
}

const Value& Hierarchy::index_of(const Expr& expr) {
  const auto known = indices_.find(occurrence(expr));
  if (known != indices_.end()) return known->second;
  Value index = value(expr.args[1]);
  return indices_[occurrence(expr)] = std::move(index);
}

std::string Hierarchy::follow(std::string path) {
  const Entity* entity = find(path);
  if (entity == nullptr || entity->kind != Kind::Parameter || !is_reference(*entity->body)) return path;
  if (std::find(open_parameters_.begin(), open_parameters_.end(), entity) != open_parameters_.end()) {
    throw InputError(entity->body->span, fmt::format("'{}' is defined in terms of itself", path));
  }
  const Nesting nesting(nesting_, entity->body->span);
  open_parameters_.push_back(entity);
  const Instance* outer = std::exchange(scope_, entity->scope);
  const std::optional<std::string> actual = path_of(*entity->body);
  scope_ = outer;
  open_parameters_.pop_back();
  return actual && (actual->empty() || find(*actual) != nullptr) ? *actual : path;
}

std::optional<std::string> Hierarchy::path_of(const Expr& expr) {
  if (expr.op == Op::Name) {
    const std::string& prefix = scope_->prefix;
    return expr.text == "self" ? prefix.substr(0, prefix.size() - 1) : follow(prefix + expr.text);
  }
  const std::optional<std::string> base = is_reference(expr) ? path_of(expr.args[0]) : std::nullopt;
  if (!base) return std::nullopt;
  if (expr.op == Op::Member) return follow(base->empty() ? expr.text : *base + "." + expr.text);
  const std::optional<std::int64_t> index = index_of(expr).constant();
  if (!index || !index_of(expr).hazards.empty()) return std::nullopt;
  return fmt::format("{}[{}]", *base, *index);
}

const Instance& Hierarchy::instance_named(const Expr& expr) {
  const std::optional<std::string> path = path_of(expr);
  for (const Instance& instance : instances_) {
    if (path && instance.prefix == (path->empty() ? "" : *path + ".")) return instance;
  }
  throw InputError(expr.span, fmt::format("'{}' is no module instance", expr.span.excerpt(60)));
}

Value Hierarchy::look_up(const Expr& expr) {
  const std::optional<std::string> path = path_of(expr);
  if (Entity* entity = path ? find(*path) : nullptr) {
    // An instance has no value, so there the constant of the same name is meant.
    const std::string own_name = path->substr(path->rfind('.') + 1);
    if (entity->kind == Kind::Instance && model_.constants.contains(own_name)) return Value::symbol(own_name);
    return value_of(*entity, expr.span);
  }
  if (expr.op == Op::Index) return element(expr, value(expr.args[0]), index_of(expr));
  if (!path) throw InputError(expr.span, "the index of a module instance must be constant");
  if (model_.constants.contains(dotted(expr))) return Value::symbol(dotted(expr));
  if (expr.text == "running") {
    const std::string prefix = path->substr(0, path->size() - expr.text.size());
    for (const Instance& instance : instances_) {
      if (instance.prefix == prefix) return Value::boolean(is_running(instance.process));
    }
  }
  unknown(expr, *path);
}

void Hierarchy::unknown(const Expr& expr, const std::string& path) const {
  std::vector<std::string> names(model_.constants.begin(), model_.constants.end());
  std::sort(names.begin(), names.end());
  names.insert(names.begin(), {"TRUE", "FALSE"});
  const std::string& prefix = scope_->prefix;
  for (const Entity& entity : entities_) {
    names.push_back(entity.name.starts_with(prefix) ? entity.name.substr(prefix.size()) : entity.name);
  }
  const std::string name = path.starts_with(prefix) ? path.substr(prefix.size()) : path;
  const bool subtracts = std::find(names.begin(), names.end(), name.substr(0, name.find('-'))) != names.end();
  throw InputError(expr.span, fmt::format("unknown name '{}'{}", name,
                                          subtracts && name.find('-') != std::string::npos
                                              ? "; '-' can be part of a name, so put spaces around a subtraction"
                                              : suggestion(name, names)));
}

}  // namespace hs::smv
