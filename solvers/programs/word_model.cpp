#include "programs/word_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/budget.hpp"

namespace hs::programs {
namespace {

/// Every leaf is in one word: that of its symbol or its stream, or else one that the gates take as a whole.
std::vector<Word> words_of(Terms& terms, const Model& model, const std::string& trace) {
  const System& system = model.system;
  std::vector<Word> words;
  std::vector<bool> is_taken(system.circuit.size());
  const auto offer = [&](const Signals& bits, std::string name, const Symbol* symbol = nullptr, bool has_gaps = false) {
    Signals leaves = bits;
    std::erase_if(leaves, [](Signal s) { return s.is_constant(); });
    const auto fits = [&](Signal s) {
      return !s.negated() && system.circuit.is_leaf(s) && !is_taken[s.node()] &&
             system.is_latch(s) == system.is_latch(leaves[0]) && std::count(leaves.begin(), leaves.end(), s) == 1;
    };
    if (leaves.empty() || bits.size() > 64 || !std::all_of(leaves.begin(), leaves.end(), fits)) return;
    for (const Signal leaf : leaves) is_taken[leaf.node()] = true;
    if (name.empty()) name = fmt::format("#{}", words.size());
    const Signals& own = has_gaps ? bits : leaves;
    const Term variable = terms.variable(fmt::format("{}[{}]", name, trace), own.size());
    words.push_back({own, system.is_input(leaves[0]), variable, std::move(name), symbol});
  };
  for (const Symbol& symbol : model.symbols()) offer(symbol.storage, symbol.name, &symbol);
  for (const auto& [text, stream] : model.streams) offer(stream.last.bits, "(" + text + ")", nullptr, true);
  for (std::size_t i = 0; i < words.size(); ++i) {
    Signals next;
    for (const Signal leaf : words[i].leaves) next.push_back(system.is_latch(leaf) ? system.latch(leaf).next : kFalse);
    offer(next, "");
  }
  for (const WordOperation& operation : system.circuit.operations()) {
    offer(operation.left, "");
    offer(operation.right, "");
  }
  for (const Latch& latch : system.latches) offer({latch.current}, "");
  for (const Signal input : system.inputs) offer({input}, "");
  return words;
}

std::vector<Lifting::Word> for_lifting(const std::vector<Word>& words) {
  std::vector<Lifting::Word> known;
  for (const Word& word : words) known.push_back({word.leaves, word.variable});
  return known;
}

}  // namespace

WordModel::WordModel(Terms& terms, const Model& original, const std::string& trace)
    : model(original),
      trace(trace),
      words(words_of(terms, original, trace)),
      lifting(terms, original.system.circuit, for_lifting(words)) {
  if (!model.system.memories.empty()) throw TooLarge("a model has a memory");
}

WordQuery::WordQuery(Terms& terms, Query& query) {
  Formulas& formulas = query.formulas;
  std::vector<Lifting::Word> probed_words;
  for (std::size_t place = 0; place < query.size(); ++place) {
    WordModel& own =
        *models_.emplace_back(std::make_unique<WordModel>(terms, *query.models[place], query.names[place]));
    const Signals probed = formulas.probed(query.goal, trace_var(place));
    const auto offer = [&](const Signals& bits) {
      const auto is_probed = [&](Signal s) {
        return std::find(probed.begin(), probed.end(), s.plain()) != probed.end();
      };
      if (bits.size() < 2 || bits.size() > 64 || std::none_of(bits.begin(), bits.end(), is_probed)) return;
      Signals probes;
      for (const Signal bit : bits) probes.push_back(formulas.probe(trace_var(place), bit));
      probed_words.push_back({probes, own.lifting.word(bits)});
    };
    for (const Word& word : own.words) offer(word.leaves);
    for (const Symbol& symbol : own.model.symbols()) offer(symbol.value.bits);
  }
  lifting_.emplace(terms, formulas.circuit, probed_words, [this, &formulas](Formula probe) {
    const Atom& atom = formulas.atom(probe);
    return model(place_of(atom.trace)).lifting.bit(atom.signal);
  });
}

}  // namespace hs::programs
