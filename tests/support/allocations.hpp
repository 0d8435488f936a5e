#pragma once
/// Counts calls of malloc and its kin, through which both `new` and Eigen allocate.

#include <cstddef>

namespace support {

/// On this thread, since it started.
std::size_t allocation_count() noexcept;

template <class Work>
std::size_t allocations_in(Work&& work) {
  const std::size_t before = allocation_count();
  work();
  return allocation_count() - before;
}

}  // namespace support
