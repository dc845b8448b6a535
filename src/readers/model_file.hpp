#pragma once

#include <optional>

#include "logic/syntax.hpp"
#include "model/model.hpp"

namespace hs {

/// A property that a model file states about itself.
struct Specification {
  enum class Kind { Ltl, Invariant, Hyper, Skipped };

  Kind kind = Kind::Ltl;
  std::string name;  ///< The keyword, and the name or the text.
  Span span;
  SentenceSyntax sentence;
  std::optional<Expr> context;  ///< The instance after IN.
};

struct ModelFile {
  Model model;
  std::vector<Specification> specifications;
};

}  // namespace hs
