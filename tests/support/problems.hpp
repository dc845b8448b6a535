#pragma once

#include "checker.hpp"
#include "model/census.hpp"
#include "readers/load.hpp"

namespace hs::test {

[[nodiscard]] std::string example(const std::string& name);
/// As the reader gives it.
[[nodiscard]] Model raw_model(const std::string& text);
[[nodiscard]] Problem problem_of(const std::vector<std::string>& models, const std::string& formula,
                                 const std::string& assumption = {});
[[nodiscard]] Census census_of(const std::string& model);

[[nodiscard]] Result check(const Problem& problem, Engine engine, std::optional<Position> bound = {},
                           Loops loops = Loops::Common);
/// True iff exact mode says `holds`; fails the test on `unknown`.
[[nodiscard]] bool holds(const std::string& model, const std::string& formula);
/// "line:column: message" for the InputError that reading throws, or "no error".
[[nodiscard]] std::string error_in(const std::string& model, const std::string& formula = "forall x. TRUE");

/// A Kripke structure over a, b and c with one trace: "ab c (a -)" is {a,b} {c}, then {a} {} for ever.
[[nodiscard]] std::string word(const std::string& letters);

}  // namespace hs::test
