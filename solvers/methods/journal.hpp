#pragma once

#include <mutex>
#include <vector>

#include "logic/method_report.hpp"
#include "methods/registry.hpp"

namespace hs {

/// What became of each method that one check has started. Any thread may use it.
class Journal {
public:
  /// A method at work on the calling thread. Several of one method on one product share a report.
  class Attempt {
  public:
    /// Without a journal, nothing is recorded.
    Attempt(Journal* journal, Method::Id method, std::string_view product);
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;
    /// One that has not ended was stopped.
    ~Attempt();

    void end(MethodReport::State state, std::string reason = {});

  private:
    friend void note_progress(Method::Id method, const char* unit, std::size_t count);

    Journal* journal_;
    Method::Id method_;
    std::size_t entry_ = 0;
    MethodReport::State state_ = MethodReport::State::Stopped;
    Attempt* outer_;
  };

  /// In the order in which they began.
  [[nodiscard]] std::vector<MethodReport> reports() const;

private:
  friend void note_progress(Method::Id method, const char* unit, std::size_t count);

  struct Entry {
    MethodReport report;
    std::size_t running = 0;
  };

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

/// Says how far the method has come, as in "frame 12". It is ignored where that code only serves another method.
void note_progress(Method::Id method, const char* unit, std::size_t count);

}  // namespace hs
