#include "programs/proof_text.hpp"

#include <algorithm>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "terms/term_text.hpp"

namespace hs::programs {
namespace {

void add_once(std::vector<std::string>& list, const std::string& item) {
  if (std::count(list.begin(), list.end(), item) == 0) list.push_back(item);
}

}  // namespace

void describe(Runs& runs, const Product& product, const WordProof& proof, ProofText& text) {
  std::vector<std::string> places;
  std::map<std::string, std::vector<std::string>> cases;
  for (const auto& [node, facts] : proof.invariant) {
    if (facts.empty()) continue;
    std::vector<std::string> control;
    for (std::size_t run = 0; run < runs.size(); ++run)
      append(control, runs.describe(run, product.places[node].locations[run]));
    std::vector<std::string> parts;
    for (const Term fact : facts) parts.push_back(text_of(runs.terms, fact));
    const std::string place = control.empty() ? "" : "at " + join(control, ", ") + ": ";
    add_once(places, place);
    add_once(cases[place], join(parts, ", "));
  }

  for (const std::string& place : places) text.invariant.push_back(place + join(cases[place], "; or "));
  for (const WordProof::Descent& descent : proof.descents) {
    if (!runs.terms.constant_of(descent.rank)) add_once(text.rankings, text_of(runs.terms, descent.rank));
  }
}

}  // namespace hs::programs
