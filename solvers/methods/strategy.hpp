#pragma once

#include <memory>
#include <set>

#include "methods/journal.hpp"
#include "methods/portfolio.hpp"

namespace hs {

/// The user's choice among the methods. Products and provers are separate axes: naming one leaves the other free.
struct Selection {
  /// Throws InputError on a name that is none, or that is in both lists.
  static Selection of(const std::vector<std::string>& named, const std::vector<std::string>& without);

  [[nodiscard]] bool allows(Method::Id id) const;

  std::set<Method::Id> named;  ///< If empty, all are allowed.
  std::set<Method::Id> without;
};

/// Which methods work on a question, and where their fate is recorded.
///
/// One made from an emphasis alone allows all, and records nothing. That is for the side questions of a method, such
/// as whether a prefix can go on, since its soundness must not depend on the user's choice.
class Strategy {
public:
  Strategy(Emphasis emphasis = Emphasis::Balanced) : emphasis_(emphasis) {}
  Strategy(Selection selection, std::shared_ptr<Journal> journal)
      : selection_(std::make_shared<const Selection>(std::move(selection))), journal_(std::move(journal)) {}

  [[nodiscard]] Emphasis emphasis() const { return emphasis_; }
  [[nodiscard]] Strategy with(Emphasis emphasis) const;
  [[nodiscard]] bool allows(Method::Id id) const { return !selection_ || selection_->allows(id); }
  [[nodiscard]] bool names(Method::Id id) const { return selection_ && selection_->named.contains(id); }
  /// 0 if it is not to run. A prover that is named runs on every product, even one where it usually has no share.
  [[nodiscard]] double share(Method::Id id) const;

  /// Runs `work` as this method, unless that is not allowed, and gives its optional result with the method's name in
  /// it. The work gets the strategy for the provers that it calls.
  template <class Work>
  auto run(Method::Id id, Work&& work) const -> decltype(work(*this)) {
    using State = MethodReport::State;
    if (!allows(id)) return std::nullopt;
    const Method& method = all_methods()[id];
    Journal::Attempt attempt(journal_.get(), id, method.kind == Method::Kind::Prover ? product_ : "");
    Strategy inner = *this;
    if (method.kind == Method::Kind::Product) inner.product_ = method.name;
    try {
      auto result = work(inner);
      attempt.end(!result ? State::GaveUp : result->is_verdict() ? State::Answered : State::Finished);
      if (result) result->credit.add(method);
      return result;
    } catch (const TooLarge& obstacle) {
      attempt.end(State::GaveUp, obstacle.what());
      throw;
    }
  }

  /// The same as one of a race. `work` takes that strategy and a budget, and must own everything that it uses.
  template <class Result, class Work>
  [[nodiscard]] Contender<Result> contender(Method::Id id, Work work) const {
    return {share(id), [*this, id, work = std::move(work)](const Budget& budget) {
              return run(id, [&](const Strategy& inner) -> std::optional<Result> { return work(inner, budget); });
            }};
  }

private:
  Emphasis emphasis_ = Emphasis::Balanced;
  std::shared_ptr<const Selection> selection_;
  std::shared_ptr<Journal> journal_;
  std::string_view product_;
};

/// Which methods an answer is due to. There are several if it was proved in parts.
struct Credit {
  void add(const Method& method);
  void add(const Credit& part);

  std::set<std::string> methods;
  std::set<std::string> products;  ///< On which those methods ran, if they are provers.
};

}  // namespace hs
