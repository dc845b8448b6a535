#include "writers/properties.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "writers/formula_text.hpp"

namespace hs {
namespace {

using Symbols = std::vector<const Symbol*>;
using Texts = std::vector<std::string>;

Symbols matching(const Model& model, const Texts& patterns, std::string_view option) {
  Symbols found;
  for (const std::string& pattern : patterns) {
    const Symbol* exact = model.find(pattern);
    bool matched = false;
    for (const Symbol& symbol : model.symbols()) {
      const bool is_value = symbol.name != kStateNumber && symbol.value.kind != Value::Kind::Set &&
                            symbol.value.kind != Value::Kind::Array;
      if (exact != nullptr ? exact != &symbol : !is_value || fnmatch(pattern.c_str(), symbol.name.c_str(), 0) != 0)
        continue;
      matched = true;
      if (std::find(found.begin(), found.end(), &symbol) == found.end()) found.push_back(&symbol);
    }
    if (!matched)
      throw InputError(fmt::format("{}: nothing matches '{}'{}", option, pattern, suggestion(pattern, model.names())),
                       model.path);
  }
  return found;
}

/// True iff fresh choices can reach the symbol after the first step. Other inputs are given once, at the start.
bool is_stream(const Model& model, const Symbol& symbol) {
  const System& system = model.system;
  for (const Signal leaf : system.circuit.support(symbol.value.signals())) {
    if (system.is_input(leaf)) return true;
    const auto proposes = [&](const auto& proposal) { return proposal.second == leaf; };
    if (model.find(kStateNumber) == nullptr && std::any_of(model.proposals.begin(), model.proposals.end(), proposes))
      return true;
  }
  return false;
}

std::string equalities(const Symbols& symbols, char one, char other) {
  Texts parts;
  for (const Symbol* symbol : symbols)
    parts.push_back(fmt::format("{0}[{1}] = {0}[{2}]", quoted_if_needed(symbol->name), one, other));
  return join(parts, " & ");
}

std::string always_equal(const Symbols& symbols, char one, char other, bool lockstep) {
  Texts names;
  for (const Symbol* symbol : symbols) names.push_back(quoted_if_needed(symbol->name));
  return fmt::format("G{} ({})", lockstep ? "" : "_{" + join(names, ", ") + "}", equalities(symbols, one, other));
}

Texts same_inputs(const Model& model, Symbols inputs, char one, char other, bool lockstep) {
  const auto streams = std::stable_partition(inputs.begin(), inputs.end(),
                                             [&](const Symbol* symbol) { return !is_stream(model, *symbol); });
  Texts parts;
  if (streams != inputs.begin()) parts.push_back(equalities({inputs.begin(), streams}, one, other));
  if (streams != inputs.end()) parts.push_back(always_equal({streams, inputs.end()}, one, other, lockstep));
  return parts;
}

/// The input is FALSE, 0, or else the least value of its type.
void add_purged(const std::string& name, const Value& value, Texts& parts) {
  for (std::size_t i = 0; i < value.elements.size(); ++i) {
    add_purged(fmt::format("{}[{}]", name, value.low + static_cast<std::int64_t>(i)), value.elements[i], parts);
  }
  if (value.kind == Value::Kind::Boolean) {
    parts.push_back("!" + name);
  } else if (value.elements.empty()) {
    parts.push_back(fmt::format("{} = {}", name,
                                value.bits.empty() ? quoted_if_needed(value.symbols.begin()->first)
                                                   : std::to_string(value.low > 0 || value.high < 0 ? value.low : 0)));
  }
}

Texts purged_inputs(const Model& model, const Symbols& inputs) {
  Texts parts;
  for (const Symbol* input : inputs) {
    Texts conditions;
    add_purged(quoted_if_needed(input->name) + "[y]", input->value, conditions);
    parts.push_back(is_stream(model, *input) ? "G (" + join(conditions, " & ") + ")" : join(conditions, " & "));
  }
  return parts;
}

}  // namespace

std::string property_sentence(const PropertyRequest& request, const std::vector<std::shared_ptr<const Model>>& models) {
  const Texts known{"observational-determinism", "noninterference", "generalised-noninterference", "refinement"};
  const std::string name = request.name == "generalized-noninterference" ? known[2] : request.name;
  if (std::find(known.begin(), known.end(), name) == known.end()) {
    throw InputError(
        fmt::format("there is no property '{}' among {}{}", name, join(known, ", "), suggestion(name, known)));
  }
  if (name == "refinement" && models.size() != 2)
    throw InputError("refinement takes two models: the implementation, then the specification");
  const bool has_secrets = name.ends_with("noninterference");
  if (request.low_outputs.empty()) throw InputError(name + " needs --low-out: what the observer sees");
  if (has_secrets && request.high_inputs.empty()) throw InputError(name + " needs --high-in: the secrets");
  if (!has_secrets && !request.high_inputs.empty())
    throw InputError(name + " takes no --high-in: all that is not --low-in may differ");

  const Model& model = *models[0];
  const Symbols low = matching(model, request.low_inputs, "--low-in");
  const Symbols high = matching(model, request.high_inputs, "--high-in");
  const Symbols outputs = matching(model, request.low_outputs, "--low-out");
  if (name == known[2]) {
    Texts parts = same_inputs(model, high, 'x', 'z', request.lockstep);
    append(parts, same_inputs(model, low, 'y', 'z', request.lockstep));
    parts.push_back(always_equal(outputs, 'y', 'z', request.lockstep));
    return "forall x. forall y. exists z. " + join(parts, " & ");
  }
  // Two runs get the same stimulus at the same times; only two different models may take it at their own pace.
  Texts parts = same_inputs(model, low, 'x', 'y', request.lockstep || name != "refinement");
  const std::string same_outputs = always_equal(outputs, 'x', 'y', request.lockstep);
  if (name == known[0])
    return "forall x. forall y. " + join(parts, " & ") + (parts.empty() ? "" : " -> ") + same_outputs;
  append(parts, purged_inputs(model, high));
  parts.push_back(same_outputs);
  return "forall x. exists y. " + join(parts, " & ");
}

}  // namespace hs
