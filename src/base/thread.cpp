#include "base/thread.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <new>

namespace hs {
namespace {

constexpr std::size_t kMebibyte = std::size_t{1} << 20;
/// A check may have this many threads, and their stacks should leave the most of a cap to its data.
constexpr std::size_t kStacksPerCap = 128;

thread_local std::uintptr_t stack_floor = 0;

std::uintptr_t stack_top() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

}  // namespace

std::optional<std::size_t> address_space_cap() {
  std::optional<std::size_t> least;
  // Stacks and heaps count towards both.
  for (const int resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur < least.value_or(RLIM_INFINITY)) least = limit.rlim_cur;
  }
  return least;
}

void expect_stack() {
  if (stack_top() < stack_floor) throw std::bad_alloc();
}

DeepThread::DeepThread(std::function<void()> work) : work_(std::move(work)) {
  const auto run = [](void* thread) -> void* {
    const auto* self = static_cast<DeepThread*>(thread);
    stack_floor = stack_top() - self->stack_bytes_ + self->stack_bytes_ / 4;
    self->work_();
    return nullptr;
  };
  static const std::size_t most =
      std::clamp(address_space_cap().value_or(SIZE_MAX) / kStacksPerCap / kMebibyte, std::size_t{2}, std::size_t{256});
  for (stack_bytes_ = most * kMebibyte; stack_bytes_ >= kMebibyte; stack_bytes_ /= 2) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes_);
    const int failure = pthread_create(&thread_, &attributes, run, this);
    pthread_attr_destroy(&attributes);
    if (failure == 0) return;
  }
  throw std::bad_alloc();
}

DeepThread::~DeepThread() { pthread_join(thread_, nullptr); }

void on_deep_stack(const std::function<void()>& work) {
  std::exception_ptr thrown;
  {
    const DeepThread thread([&] {
      try {
        work();
      } catch (...) {
        thrown = std::current_exception();
      }
    });
  }
  if (thrown) std::rethrow_exception(thrown);
}

}  // namespace hs
