#include "base/thread.hpp"

#include <exception>
#include <new>

namespace hs {

DeepThread::DeepThread(std::function<void()> work) : work_(std::move(work)) {
  const auto run = [](void* self) -> void* {
    static_cast<DeepThread*>(self)->work_();
    return nullptr;
  };
  // Under a tight limit on address space a smaller stack is better than none.
  constexpr std::size_t kMebibyte = std::size_t{1} << 20;
  for (std::size_t bytes = 256 * kMebibyte; bytes >= 8 * kMebibyte; bytes /= 2) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, bytes);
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
