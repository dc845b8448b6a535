#pragma once

#include "logic/problem.hpp"

namespace hs {

/// The key of `DATA when CONDITION` among the streams of a model.
[[nodiscard]] std::string stream_text(const Expr& stream);

/// An expression about one step, as gates that it adds to the model. `names` gets the symbols that it reads.
[[nodiscard]] Value evaluate(Model& model, const Expr& expr, Warnings& warnings,
                             std::set<std::string>* names = nullptr);

/// Gives a sentence its meaning over one model for all quantifiers, or one for each.
/// `assumptions` are LTL formulas without trace indices, which every trace must satisfy.
/// The models must have its names and streams.
[[nodiscard]] Problem bind(const SentenceSyntax& sentence, const std::vector<std::shared_ptr<const Model>>& models,
                           const std::vector<Expr>& assumptions, Warnings& warnings);

}  // namespace hs
