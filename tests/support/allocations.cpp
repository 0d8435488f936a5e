#include "support/allocations.hpp"

#include <cstdlib>
#include <new>

#if defined(__SANITIZE_ADDRESS__)
#define SPRAYKIN_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SPRAYKIN_SANITIZED
#endif
#endif

namespace {
thread_local std::size_t count = 0;
}  // namespace

std::size_t support::allocation_count() noexcept { return count; }

// NOLINTBEGIN(bugprone-reserved-identifier): these names are the runtimes' own.
#if defined(SPRAYKIN_SANITIZED)

// The sanitizer owns malloc, and calls this for each allocation.
extern "C" void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++count; }

#elif defined(__GLIBC__)

extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t number, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++count, __libc_malloc(size); }
void* calloc(std::size_t number, std::size_t size) noexcept {
  return ++count, __libc_calloc(number, size);
}
void* realloc(void* memory, std::size_t size) noexcept {
  return ++count, __libc_realloc(memory, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++count, __libc_memalign(alignment, size);
}
}

#else

// Elsewhere only `new` can be watched portably.
void* operator new(std::size_t size) {
  ++count;
  if (void* memory = std::malloc(size == 0 ? 1 : size)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

#endif
// NOLINTEND(bugprone-reserved-identifier)
