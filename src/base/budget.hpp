#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <limits>
#include <stdexcept>

namespace hs {

/// Thrown out of work whose budget is spent.
class Interrupted : public std::exception {};

/// Thrown by a method that cannot take on a problem of this size. Another method still may.
class TooLarge : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A slice of this many seconds lasts as long as the budget does.
inline constexpr double kForever = std::numeric_limits<double>::infinity();

class Stopwatch {
public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// When to give up: at a deadline, or once another thread raises a flag.
class Budget {
public:
  Budget() = default;
  explicit Budget(const std::atomic<bool>& stop) : stop_(&stop) {}

  [[nodiscard]] bool spent() const {
    return (stop_ != nullptr && stop_->load(std::memory_order_relaxed)) ||
           (deadline_ != Clock::time_point::max() && Clock::now() >= deadline_);
  }
  void check() const {
    if (spent()) throw Interrupted();
  }

  /// This budget, but for at most `seconds` from now.
  [[nodiscard]] Budget slice(double seconds) const {
    constexpr double kYears = 1e8;
    Budget part = *this;
    const auto length = std::chrono::duration<double>(std::min(seconds, kYears));
    part.deadline_ = std::min(deadline_, Clock::now() + std::chrono::duration_cast<Clock::duration>(length));
    return part;
  }

  /// Runs `work` on a slice. False if the slice ran out first; the end of the whole budget is still thrown.
  template <class Work>
  bool attempt(double seconds, Work&& work) const {  // NOLINT(modernize-use-nodiscard)
    try {
      work(slice(seconds));
      return true;
    } catch (const Interrupted&) {
      check();
      return false;
    }
  }

private:
  using Clock = std::chrono::steady_clock;

  const std::atomic<bool>* stop_ = nullptr;
  Clock::time_point deadline_ = Clock::time_point::max();
};

}  // namespace hs
