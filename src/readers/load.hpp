#pragma once

#include "base/budget.hpp"
#include "logic/problem.hpp"
#include "readers/model_file.hpp"

namespace hs {

using Models = std::vector<std::shared_ptr<const Model>>;
using Sources = std::vector<std::shared_ptr<const Source>>;

struct ReadOptions {
  std::string top;  ///< The top module of a Verilog design.
  bool with_specifications = false;
  Budget budget;
};

/// Reads a model in any format, which it recognises by content. The model is as the file has it, not yet lowered.
[[nodiscard]] ModelFile read_model(const std::string& path, std::string_view bytes, const ReadOptions& options,
                                   Warnings& warnings);

/// True iff the text starts as a sentence does.
[[nodiscard]] bool is_sentence(const Source& source);

/// Reads a sentence in any of the syntaxes, and binds it to the models.
[[nodiscard]] Problem read_problem(const std::shared_ptr<const Source>& formula, const Models& models,
                                   const Sources& assumptions, Warnings& warnings);
/// The same for a sentence that is already parsed.
[[nodiscard]] Problem bind_problem(const SentenceSyntax& sentence, const Models& models, const Sources& assumptions,
                                   Warnings& warnings);

}  // namespace hs
