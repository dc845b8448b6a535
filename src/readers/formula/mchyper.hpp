#pragma once

#include "logic/syntax.hpp"
#include "model/model.hpp"
#include "readers/expression/tokens.hpp"

namespace hs {

/// True iff the tokens start as a formula in MCHyper's syntax does.
[[nodiscard]] bool is_mchyper(const Tokens& tokens);

/// Reads MCHyper's syntax. The traces are named x0, x1, ... from the outside.
/// The models, one for all quantifiers or one for each, say what its lists of signals stand for.
[[nodiscard]] SentenceSyntax parse_mchyper(Tokens& tokens, const std::vector<std::shared_ptr<const Model>>& models,
                                           Warnings& warnings);

}  // namespace hs
