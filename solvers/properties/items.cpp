#include "properties/items.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>

#include "base/text.hpp"
#include "properties/drivers.hpp"

namespace hs {
namespace {

/// Takes `at start` or `always` off the end of the text.
Timing take_timing(std::string& text) {
  std::vector<std::string> words = split(printable(text), ' ');
  const std::size_t count = words.size();
  const bool at_start = count > 2 && words[count - 2] == "at" && words.back() == "start";
  if (!at_start && (count < 2 || words.back() != "always")) return Timing::Open;
  words.resize(count - (at_start ? 2 : 1));
  text = join(words, " ");
  return at_start ? Timing::AtStart : Timing::Always;
}

std::vector<const Symbol*> matching(const Model& model, const std::string& pattern, const std::string& option) {
  const bool quoted = pattern.size() > 2 && pattern.starts_with('"') && pattern.ends_with('"');
  if (const Symbol* exact = model.find(quoted ? pattern.substr(1, pattern.size() - 2) : pattern)) return {exact};
  if (const auto why = model.refused_names.find(pattern); why != model.refused_names.end())
    throw InputError(option + ": " + why->second, model.path);
  std::vector<const Symbol*> found;
  for (const Symbol& symbol : model.symbols()) {
    const bool is_value =
        symbol.name != kStateNumber && symbol.value.kind != Value::Kind::Set && symbol.value.kind != Value::Kind::Array;
    if (is_value && fnmatch(pattern.c_str(), symbol.name.c_str(), 0) == 0) found.push_back(&symbol);
  }
  if (found.empty()) {
    throw InputError(fmt::format("{}: nothing matches '{}'{}", option, pattern, suggestion(pattern, model.names())),
                     model.path);
  }
  return found;
}

}  // namespace

Items items_of(const Model& model, const std::vector<std::string>& written, const std::string& option) {
  Items items;
  std::unordered_map<const Symbol*, std::size_t> places;
  for (std::string pattern : written) {
    const Timing timing = model.find(pattern) != nullptr ? Timing::Open : take_timing(pattern);
    for (const Symbol* symbol : matching(model, pattern, option)) {
      const auto [place, fresh] = places.try_emplace(symbol, items.size());
      if (fresh) items.push_back({symbol, Timing::Open, {}});
      Item& item = items[place->second];
      if (timing == Timing::Open) continue;
      if (item.timing != Timing::Open && item.timing != timing)
        throw InputError(fmt::format("{}: '{}' is given both 'at start' and 'always'", option, symbol->name));
      item = {symbol, timing, "as given"};
    }
  }
  return items;
}

void settle_timing(const Model& model, Items& inputs, const Items& outputs, const Budget& budget) {
  Drivers drivers(model, budget);
  for (Item& input : inputs) {
    if (input.timing != Timing::Open) continue;
    const Symbol& symbol = *input.symbol;
    const Signals bits = symbol.value.signals();
    const auto shows_it = [&](const Item& output) {
      const Signals shown = output.symbol->value.signals();
      return std::all_of(bits.begin(), bits.end(), [&](Signal bit) {
        return bit.is_constant() || std::find(shown.begin(), shown.end(), bit) != shown.end();
      });
    };
    if (drivers.never_changes(symbol)) {
      input = {&symbol, Timing::AtStart, "never changes"};
    } else if (drivers.is_free(symbol)) {
      input = {&symbol, Timing::Always, "free choices alone drive it"};
    } else if (std::any_of(outputs.begin(), outputs.end(), shows_it)) {
      input = {&symbol, Timing::AtStart, "an output too"};
    }
  }
}

}  // namespace hs
