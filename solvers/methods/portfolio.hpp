#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "base/budget.hpp"

namespace hs {

/// One way to an answer. It gives nothing, or throws TooLarge, once it is sure that it has none.
/// It must own everything that it uses: nobody waits for it once another has won.
template <class Result>
struct Contender {
  double share;  ///< Of the time, against the other methods. One with no share does not run.
  std::function<std::optional<Result>(const Budget&)> run;
};

/// The place of the first method that succeeds. See `first_answer`.
[[nodiscard]] std::size_t first_to_succeed(const std::vector<Contender<bool>>& methods, const Budget& budget);

/// Runs the methods side by side, on the cores of the calling task's scheduler, as each is quick on problems that are
/// hopeless for the others. Throws Interrupted, TooLarge if all give up, and whatever else one of them throws.
template <class Result>
Result first_answer(const std::vector<Contender<Result>>& methods, const Budget& budget) {
  const auto results = std::make_shared<std::vector<std::optional<Result>>>(methods.size());
  std::vector<Contender<bool>> attempts;
  for (const Contender<Result>& method : methods) {
    attempts.push_back({method.share, [results, place = attempts.size(), run = method.run](const Budget& own) {
                          (*results)[place] = run(own);
                          return (*results)[place] ? std::optional(true) : std::nullopt;
                        }});
  }
  return std::move(*(*results)[first_to_succeed(attempts, budget)]);
}

}  // namespace hs
