#pragma once

#include <deque>
#include <tuple>
#include <unordered_map>

#include "readers/expression/interpreter.hpp"
#include "readers/smv/domain.hpp"
#include "readers/smv/modules.hpp"

namespace hs::smv {

struct Instance {
  std::string prefix;                  ///< "a.b." for the instance a.b, and empty for main.
  std::vector<const Module*> modules;  ///< Its own, and those that ISA brings in.
  std::size_t process = 0;
};

struct Assignment {
  const Equation* equation;
  const Instance* scope;
  std::vector<std::size_t> indices;  ///< Which element this is, where a whole array is assigned.
};

/// Something with a full dotted name.
struct Entity {
  enum class Kind { Variable, Definition, Parameter, Array, Instance };

  Kind kind = Kind::Variable;
  std::string name;
  Span span;
  // A variable.
  std::shared_ptr<const Domain> domain;
  Storage storage = Storage::State;
  std::vector<Assignment> assignments;
  // A definition or a parameter.
  const Expr* body = nullptr;
  const Instance* scope = nullptr;
  // An array.
  std::int64_t low = 0;
  std::int64_t high = 0;
};

/// An expression in one instance, known by where it stands in the file. Its address would not do: expressions are
/// copied and freed, and a later one may come to lie where an earlier one did.
using Occurrence = std::tuple<std::size_t, std::size_t, const Instance*>;

/// Instantiates the modules from main down, and resolves names. It leaves the values of entities to a subclass.
class Hierarchy : public Interpreter {
protected:
  Hierarchy(const Modules& modules, Model& model);

  /// Declares every entity, and attaches each assignment to its variable.
  void instantiate();
  /// The value of a name, a member or an index in the current scope.
  Value look_up(const Expr& expr);
  /// The value of `expr` in another scope.
  Value value_in(const Instance* instance, const Expr& expr);
  [[nodiscard]] Occurrence occurrence(const Expr& expr) const { return {expr.span.begin, expr.span.end, scope_}; }
  /// The module instance that a reference in the current scope names.
  const Instance& instance_named(const Expr& expr);
  Entity& element_of(const Entity& array, std::int64_t index, const Span& at);
  virtual Value value_of(Entity& entity, const Span& at) = 0;
  virtual Signal is_running(std::size_t process) = 0;

  std::deque<Instance> instances_;
  std::deque<Entity> entities_;
  std::vector<std::string> processes_{"main"};
  const Instance* scope_ = nullptr;

private:
  void expand(Instance& instance, const Module& module, const Span& at);
  void gather(Instance& instance, const Module& module, const Span& at);
  void declare(const std::string& name, const Span& at, const TypeSyntax& type, Storage storage);
  void declare_instance(const std::string& name, const TypeSyntax& type);
  Domain domain_of(const TypeSyntax& type);
  std::pair<std::int64_t, std::int64_t> bounds_of(const TypeSyntax& type);
  void add_constant(const Expr& name);
  void define(const Equation& definition);
  void attach(Entity& target, Assignment assignment);
  void group_flattened_element(const std::string& name, const Span& at);
  Entity& add(Entity::Kind kind, const std::string& name, const Span& at);
  Entity* find(const std::string& name);
  const Module& module_named(const std::string& name, const Span& at) const;
  /// The full name that a reference stands for, through parameters. Nothing if an index is not constant.
  std::optional<std::string> path_of(const Expr& expr);
  std::string follow(std::string path);
  const Value& index_of(const Expr& expr);
  [[noreturn]] void unknown(const Expr& expr, const std::string& path) const;

  const Modules& modules_;
  Model& model_;
  std::unordered_map<std::string, Entity*> by_name_;
  std::map<Occurrence, Value> indices_;
  std::unordered_map<std::string, bool> constant_is_quoted_;
  std::vector<const Module*> open_modules_;
  std::vector<const Entity*> open_parameters_;
  std::size_t nesting_ = 0;
  std::size_t name_bytes_ = 0;
};

}  // namespace hs::smv
