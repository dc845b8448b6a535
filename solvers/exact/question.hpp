#pragma once

#include "logic/rewrite.hpp"
#include "methods/answer.hpp"

namespace hs {

/// A query of a decidable kind. Each procedure gets its own copy.
struct Question {
  Query query;
  Synchronous shape;
  Strategy strategy;
};

// Each gives nothing, or throws TooLarge, once it is sure that it has no answer.
#define HS_DECLARE(id, ...) std::optional<Answer> by_##id(Question q, const Budget& budget);
HS_PROCEDURES(HS_DECLARE)
#undef HS_DECLARE

}  // namespace hs
