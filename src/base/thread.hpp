#pragma once

#include <pthread.h>

#include <functional>

namespace hs {

/// A thread with a stack deep enough for the most deeply nested input that the limits allow.
/// The stack is only reserved: memory is taken as it is used. The destructor joins.
class DeepThread {
public:
  explicit DeepThread(std::function<void()> work);
  DeepThread(const DeepThread&) = delete;
  DeepThread& operator=(const DeepThread&) = delete;
  ~DeepThread();

private:
  std::function<void()> work_;
  pthread_t thread_{};
};

/// Runs `work` to its end on a deep stack, and passes on what it throws.
void on_deep_stack(const std::function<void()>& work);

}  // namespace hs
