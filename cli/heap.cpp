// On short runs, the kernel's work for fresh pages is up to a third of the time. So the heap grows in large steps, and
// asks for huge pages. The C library does that by itself only if the environment says so when a program starts.

#include "heap.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

#include "base/thread.hpp"

namespace {

constexpr std::size_t kRoomyCap = std::size_t{32} << 30;
constexpr std::size_t kCapPerHeap = std::size_t{1} << 30;

bool is_capped = false;

}  // namespace

namespace hs::cli {

void tune_heap() {
  // The heap of each thread reserves 64 MiB, so under a cap they share a few, which grow in small steps.
  if (const std::optional<std::size_t> cap = address_space_cap(); cap && *cap < kRoomyCap) {
    mallopt(M_ARENA_MAX, static_cast<int>(std::max<std::size_t>(*cap / kCapPerHeap, 1)));
    is_capped = true;
    return;
  }
  constexpr int kHeapStep = 32 << 20;
  for (const int parameter : {M_TOP_PAD, M_MMAP_THRESHOLD, M_TRIM_THRESHOLD}) mallopt(parameter, kHeapStep);
  setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=0x1000000", 0);
}

}  // namespace hs::cli

// The sanitizers have an allocator of their own.
#ifndef __SANITIZE_ADDRESS__
namespace {

/// The size and the alignment of the heaps that the C library makes for threads.
constexpr std::uintptr_t kRegion = std::uintptr_t{64} << 20;
constexpr std::uintptr_t kPage = 4096;
constexpr std::uintptr_t kHugePage = std::uintptr_t{2} << 20;

std::atomic<void*> unused;

/// Only a hint, so it does no harm where the kernel declines.
void ask_for_huge_pages(std::uintptr_t block, std::size_t size) {
  static std::array<std::atomic<std::uintptr_t>, 1024> advised{};
  const auto advise = [](std::uintptr_t from, std::size_t length) {
    madvise(reinterpret_cast<void*>(from), length, MADV_HUGEPAGE);  // NOLINT(performance-no-int-to-ptr)
  };
  if (size >= kRegion / 2) return advise(block - block % kPage, size);
  const std::uintptr_t region = block / kRegion;
  std::atomic<std::uintptr_t>& slot = advised[region % advised.size()];
  if (slot.load(std::memory_order_relaxed) == region) return;
  slot.store(region, std::memory_order_relaxed);
  advise(region * kRegion, kRegion);
  // The first huge page of a heap has been begun in small ones, so it is passed over.
  if (block % kRegion < kHugePage) unused = std::malloc(kHugePage - block % kRegion);  // NOLINT(*-no-malloc)
}

}  // namespace

// NOLINTBEGIN(*-no-malloc)
void* operator new(std::size_t size) {
  void* block = std::malloc(size);
  if (block == nullptr) throw std::bad_alloc();
  if (!is_capped) ask_for_huge_pages(reinterpret_cast<std::uintptr_t>(block), size);
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
// NOLINTEND(*-no-malloc)
#endif
