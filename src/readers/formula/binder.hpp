#pragma once

#include "logic/problem.hpp"

namespace hs {

/// Gives a sentence its meaning over one model for all quantifiers, or one for each.
/// `assumptions` are LTL formulas without trace indices, which every trace must satisfy.
[[nodiscard]] Problem bind(const SentenceSyntax& sentence, const std::vector<std::shared_ptr<const Model>>& models,
                           const std::vector<Expr>& assumptions, Warnings& warnings);

}  // namespace hs
