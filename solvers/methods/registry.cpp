#include "methods/registry.hpp"

#include <fmt/core.h>

#include "base/diagnostic.hpp"
#include "base/text.hpp"

namespace hs {
namespace {

using Kind = Method::Kind;
using Scope = Method::Scope;

#define HS_PROVER(id, name, scope, text, ...) Method{Method::id, name, Kind::Prover, Scope::scope, text, {__VA_ARGS__}},
#define HS_METHOD(id, name, kind, scope, share, text) Method{Method::id, name, Kind::kind, Scope::scope, text, {share}},
constexpr std::array kMethods{HS_PROVERS(HS_PROVER) HS_PROCEDURES(HS_METHOD) HS_ALIGNMENTS(HS_METHOD)
                                  HS_OTHER_METHODS(HS_METHOD)};

}  // namespace

std::string_view Method::kind_name() const {
  return kind == Kind::Prover    ? "prover"
         : kind == Kind::Product ? "product"
         : kind == Kind::Pass    ? "pass"
                                 : "procedure";
}

std::string_view Method::applies_to() const {
  switch (scope) {
    case Scope::Bits:
    case Scope::Words: return "any product";
    case Scope::Decidable: return "decidable sentences without alternation";
    case Scope::InStep: return "one alternation, without stuttering";
    case Scope::AlternatesOrStutters: return "decidable sentences with alternation or stuttering";
    case Scope::Aligned: return "conclusions G q with stutter sets or preludes, without alternation";
    case Scope::AlignedInner: return "one alternation, with stutter sets";
    case Scope::Conjunction: return "conjunctions, with at most one alternation";
    case Scope::SharedMemory: return "a property in lock step with a memory that is public at the start";
    case Scope::NoAlternation: return "sentences without alternation";
    case Scope::WideStarts: return "programs on words, with at most one alternation";
    case Scope::Programs: return "programs with little control, and at most one alternation";
    case Scope::Alternation: return "sentences with alternation";
    case Scope::BoundedGeneral: return "one alternation in the general fragment, with a bound";
    case Scope::Trajectories: return "A-HLTL that no stutter sets express";
    case Scope::Any: break;
  }
  return "any sentence, with a bound";
}

std::span<const Method> all_methods() { return kMethods; }

Method::Id method_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Method& method : kMethods) {
    if (method.name == name) return method.id;
    names.emplace_back(method.name);
  }
  throw InputError(
      fmt::format("there is no method '{}' among those of 'hyperstride methods'{}", name, suggestion(name, names)));
}

}  // namespace hs
