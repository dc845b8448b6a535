#include "methods/strategy.hpp"

#include <algorithm>

#include "base/diagnostic.hpp"

namespace hs {

Selection Selection::of(const std::vector<std::string>& named, const std::vector<std::string>& without) {
  Selection selection;
  for (const std::string& name : named) selection.named.insert(method_named(name));
  for (const std::string& name : without) {
    if (selection.named.contains(*selection.without.insert(method_named(name)).first))
      throw InputError("the method '" + name + "' is both chosen and left out");
  }
  return selection;
}

bool Selection::allows(Method::Id id) const {
  using Kind = Method::Kind;
  const auto names = [this](Kind kind) {
    return std::any_of(named.begin(), named.end(), [&](Method::Id other) { return all_methods()[other].kind == kind; });
  };
  const Kind kind = all_methods()[id].kind;
  if (without.contains(id)) return false;
  if (named.contains(id) || kind == Kind::Pass) return true;
  if (kind == Kind::Prover) return !names(Kind::Prover);
  return !names(Kind::Product) && !names(Kind::Procedure) && (kind == Kind::Product || !names(Kind::Prover));
}

Strategy Strategy::with(Emphasis emphasis) const {
  Strategy other = *this;
  other.emphasis_ = emphasis;
  return other;
}

double Strategy::share(Method::Id id) const {
  const Method& method = all_methods()[id];
  if (!allows(id)) return 0;
  const double usual = method.shares[method.kind == Method::Kind::Prover ? static_cast<std::size_t>(emphasis_) : 0];
  return usual == 0 && names(id) ? 1 : usual;
}

void Credit::add(const Method& method) {
  if (method.kind == Method::Kind::Product && !methods.empty()) {
    products.emplace(method.name);
  } else if (methods.empty()) {
    methods.emplace(method.name);
  }
}

void Credit::add(const Credit& part) {
  methods.insert(part.methods.begin(), part.methods.end());
  products.insert(part.products.begin(), part.products.end());
}

}  // namespace hs
