#pragma once

#include <memory>

#include "logic/problem.hpp"
#include "terms/equations.hpp"
#include "terms/lifting.hpp"

namespace hs::programs {

using namespace terms;  // NOLINT(*-using-namespace)

/// A latch or an input of several bits.
struct Word {
  /// The term whose order without sign is that of the word.
  [[nodiscard]] Term ordinal(Terms& terms) const {
    const bool has_sign = symbol != nullptr && symbol->value.is_signed && symbol->value.bits.size() == leaves.size();
    return has_sign ? terms.biased(variable) : variable;
  }

  Signals leaves;  ///< The last word of a stream may have constants among them.
  bool is_input;
  Term variable;
  std::string name;                ///< Without its trace.
  const Symbol* symbol = nullptr;  ///< Null if the user has no name for it.
};

/// One trace's copy of its model, on words.
struct WordModel {
  /// Throws TooLarge.
  WordModel(Terms& terms, const Model& original, const std::string& trace);

  const Model& model;
  std::string trace;
  std::vector<Word> words;
  Lifting lifting;
};

/// The models and the formulas of a query, on words. The query must outlive this, and gain no gates.
class WordQuery {
public:
  /// Throws TooLarge.
  WordQuery(Terms& terms, Query& query);

  [[nodiscard]] WordModel& model(std::size_t place) { return *models_[place]; }
  /// For formulas without temporal operators.
  [[nodiscard]] Lifting& lifting() { return *lifting_; }

private:
  std::vector<std::unique_ptr<WordModel>> models_;
  std::optional<Lifting> lifting_;
};

}  // namespace hs::programs
