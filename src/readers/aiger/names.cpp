#include "readers/aiger/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace hs {
namespace {

/// Every signal that a name is given to. The first is the one that it stands for.
using Claims = std::map<std::string, Signals>;

void claim(Signals& claimed, Signal bit) {
  if (std::find(claimed.begin(), claimed.end(), bit) == claimed.end()) claimed.push_back(bit);
}

/// Yosys lists all the names of a net on one line, and puts '!' before them where a latch holds the inverse.
Claims aliases_of(const std::vector<AigerSignal>& signals) {
  Claims aliases;
  for (const AigerSignal& signal : signals) {
    for (const std::string& name : split(printable(signal.symbol), ' ')) {
      const bool inverse = signal.role == Symbol::Role::State && name.size() > 1 && name[0] == '!';
      if (inverse || name != signal.symbol) claim(aliases[name.substr(inverse ? 1 : 0)], signal.bit ^ inverse);
    }
  }
  return aliases;
}

/// The word and the index in `d[3]` or `d<3>`.
std::optional<std::pair<std::string, std::int64_t>> as_bit_of_word(const std::string& name) {
  if (!name.ends_with(']') && !name.ends_with('>')) return std::nullopt;
  const std::size_t open = name.rfind(name.back() == ']' ? '[' : '<');
  if (open == std::string::npos || open == 0) return std::nullopt;
  std::int32_t index = 0;
  const auto [end, error] = std::from_chars(&name[open + 1], &name.back(), index);
  if (error != std::errc() || end != &name.back()) return std::nullopt;
  return std::pair(name.substr(0, open), index);
}

void add_word(Model& model, const std::string& name, const std::map<std::int64_t, Signals>& bits) {
  Symbol word{name, Symbol::Role::Definition, {}, Value::word({}, false), {}};
  const std::int64_t first = bits.begin()->first;
  if (first > 0)
    word.caution = fmt::format("the circuit names no bit of '{}' below {}, so the word starts there", name, first);
  for (const auto& [index, claimed] : bits) {
    const std::int64_t expected = first + static_cast<std::int64_t>(word.value.bits.size());
    if (index != expected || word.value.bits.size() == limits::kWordWidth) {
      model.refused_names[name] =
          index != expected ? fmt::format("'{}' is no word, as the circuit names no bit {} of it", name, expected)
                            : fmt::format("the word '{}' is wider than the limit of {}", name, limits::kWordWidth);
      return;
    }
    if (claimed.size() > 1)
      word.caution =
          fmt::format("several signals are called bit {} of '{}', and the word has only the first", index, name);
    word.value.bits.push_back(claimed[0]);
  }
  model.add_symbol(std::move(word));
}

}  // namespace

void name_signals(Model& model, const std::vector<AigerSignal>& signals) {
  Claims names;
  for (const AigerSignal& signal : signals) {
    if (!signal.symbol.empty()) claim(names[signal.symbol], signal.bit);
  }
  const Claims aliases = aliases_of(signals);
  Claims all = names;
  for (const auto& [name, claimed] : aliases) {
    for (const Signal bit : claimed) claim(all[name], bit);
  }
  std::map<std::string, std::map<std::int64_t, Signals>> words;
  for (const auto& [name, claimed] : all) {
    const auto bit = as_bit_of_word(name);
    for (std::size_t i = 0; bit && i < claimed.size(); ++i) claim(words[bit->first][bit->second], claimed[i]);
  }
  const auto caution_for = [&](const std::string& name) {
    if (words.contains(name))
      return fmt::format("'{}' is the single signal of that name, and not the word of the bits named after it", name);
    return all.at(name).size() > 1 ? fmt::format("several signals are called '{}', and this is the first", name) : "";
  };

  for (const AigerSignal& signal : signals) {
    Symbol symbol{signal.symbol, signal.role, "boolean", Value::boolean(signal.bit), {}};
    if (signal.role != Symbol::Role::Output) symbol.storage = {signal.bit};
    if (symbol.name.empty() || model.find(symbol.name) != nullptr) {
      // A name that we make up yields to any that the file gives.
      symbol.name = signal.fallback;
      while (all.contains(symbol.name) || words.contains(symbol.name)) symbol.name += "'";
    } else {
      symbol.caution = caution_for(symbol.name);
    }
    model.add_symbol(std::move(symbol));
  }
  for (const auto& [name, claimed] : aliases) {
    if (claimed.size() == 1) {
      model.add_symbol({name, Symbol::Role::Definition, {}, Value::boolean(claimed[0]), {}, caution_for(name)});
    } else {
      model.refused_names[name] =
          fmt::format("'{}' stands on several lines of the symbol table; quote a whole line", name);
    }
  }
  for (const auto& [name, bits] : words) add_word(model, name, bits);
}

std::string name_for(Model& model, const AigerSignal& signal) {
  std::string name = signal.symbol.empty() ? signal.fallback : signal.symbol;
  while (!model.add_symbol({name, Symbol::Role::Definition, {}, Value::boolean(signal.bit), {}}) &&
         model.find(name)->value.bits != Signals{signal.bit})
    name += "'";
  return name;
}

}  // namespace hs
