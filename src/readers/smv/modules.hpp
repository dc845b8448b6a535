#pragma once

#include <map>

#include "readers/model_file.hpp"

/// An SMV file as it is written.
namespace hs::smv {

struct TypeSyntax {
  enum class Kind { Boolean, Range, Enumeration, Word, Array, Instance };

  Kind kind = Kind::Boolean;
  bool is_signed = false;
  bool is_process = false;
  std::string module;
  std::vector<Expr> args;  ///< Bounds, members, a width, or actual parameters.
  std::vector<TypeSyntax> element;
  Span span;
};

enum class Storage { State, Frozen, Input };
enum class Timing { Initial, Next, Always };

struct Declaration {
  Expr name;
  TypeSyntax type;
  Storage storage = Storage::State;
};

struct Equation {
  Expr target;
  Expr value;
  Timing timing = Timing::Always;
};

struct Constraint {
  enum class Kind { Init, Invar, Trans, Justice, Compassion };

  Kind kind = Kind::Init;
  std::vector<Expr> conditions;
};

struct Module {
  std::vector<Expr> parameters;
  std::vector<Expr> bases;  ///< Named by ISA.
  std::vector<Declaration> declarations;
  std::vector<Equation> definitions;
  std::vector<Equation> assignments;
  std::vector<Constraint> constraints;
  std::vector<Expr> constants;
  std::vector<Specification> specifications;
};

using Modules = std::map<std::string, Module>;

[[nodiscard]] Modules parse_modules(const Source& source, Warnings& warnings);

}  // namespace hs::smv
