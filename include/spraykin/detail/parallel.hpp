#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <future>
#include <thread>
#include <vector>

namespace spraykin::detail {

/// Calls `work(i)` for each i under `count`, on `threads` threads or, for 0, on all cores. Each
/// call must write only its own result; then the outcome is the same for any number of threads. An
/// exception is passed on once all have stopped.
inline void parallel_for(std::size_t count, unsigned threads,
                         const std::function<void(std::size_t)>& work) {
  if (threads == 0) threads = std::thread::hardware_concurrency();
  std::atomic<std::size_t> next{0};
  const auto drain = [&] {
    for (std::size_t i = next++; i < count; i = next++) work(i);
  };
  std::vector<std::future<void>> helpers;
  for (std::size_t i = 1; i < std::min<std::size_t>(threads, count); ++i) {
    helpers.push_back(std::async(std::launch::async, drain));
  }
  drain();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace spraykin::detail
