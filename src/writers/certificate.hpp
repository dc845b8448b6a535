#pragma once

#include <string>

#include "logic/problem.hpp"
#include "logic/result.hpp"

namespace hs {

/// Throws InputError if the directory cannot be written, or if the certificate would replace an input.
void expect_room_for_certificate(const std::string& directory, const Problem& problem);

/// Writes the result's certificate, if it has one, as `model.aig` and `witness.aig`, and a proof on words as
/// `proof.smt2`. Throws InputError.
void write_certificate(const std::string& directory, const Result& result);

}  // namespace hs
