#include "verdict/certification.hpp"

#include "base/assertion.hpp"
#include "exact/exact.hpp"
#include "verdict/side_check.hpp"

namespace hs {
namespace {

/// A second proof, for its certificate, may take this long plus this many times as long as the first.
constexpr double kCertificateSeconds = 20;
constexpr double kCertificateFactor = 10;
/// The search only proves something when no path is long enough, and then an invariant is usually at hand.
constexpr double kAfterSearchSeconds = 0.05;

std::shared_ptr<const Certificate> prove_again(Race& race, const Problem& problem, double seconds) {
  const Answer answer = side_check(race, "certificate", "looking for an invariant", seconds,
                                   [query = Query(problem)](const Budget& budget) {
                                     return decide_exactly(query, Emphasis::Certificate, budget).value_or(Answer());
                                   });
  ensure(answer.outcome != Answer::Outcome::Found, "the engines contradict each other");
  return answer.certificate;
}

}  // namespace

void certify(Race& race, const Problem& problem, const Settings& settings, Decision decision, double worked,
             Result& result) {
  std::shared_ptr<const Certificate>& certificate = decision.certificate;
  // The body of an approximate problem is not the sentence.
  if (result.is_proof() && !certificate && !problem.is_approximate()) {
    // A proof on words has its script. One on gates is still sought, unless the user has asked for words.
    if (settings.certificate &&
        !(settings.methods.named.contains(Method::product_program) && !result.smt_lib.empty())) {
      certificate = prove_again(race, problem, kCertificateSeconds + kCertificateFactor * worked);
    } else if (decision.engine == Engine::Bounded && !problem.alternates()) {
      certificate = prove_again(race, problem, kAfterSearchSeconds);
    }
  }
  if (result.is_proof()) result.certified = certificate != nullptr || result.certified == true;
  if (settings.certificate && certificate) {
    result.certificate = {certificate->model(), certificate->witness()};
  } else if (settings.certificate && result.smt_lib.empty()) {
    result.warnings.emplace_back(result.is_proof() ? "no certificate is written, as no proof by an invariant was found"
                                                   : "no certificate is written, as there is no proof");
  }
}

}  // namespace hs
