#pragma once

#include <string>

#include "logic/problem.hpp"
#include "logic/result.hpp"

namespace hs {

/// Writes model.aig and witness.aig into a directory, which it creates, if the result has a certificate.
/// Throws InputError.
void write_certificate(const std::string& directory, const Problem& problem, const Result& result);

}  // namespace hs
