#pragma once

#include <pthread.h>

#include <functional>
#include <optional>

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
  std::size_t stack_bytes_ = 0;
  pthread_t thread_{};
};

/// The cap on the address space of the process, in bytes, as clusters set it.
[[nodiscard]] std::optional<std::size_t> address_space_cap();
/// For deep recursions, as stacks are short under such a cap. Throws std::bad_alloc near the end of this one.
void expect_stack();

/// Runs `work` to its end on a deep stack, and passes on what it throws.
void on_deep_stack(const std::function<void()>& work);

}  // namespace hs
