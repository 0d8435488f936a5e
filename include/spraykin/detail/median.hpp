#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace spraykin::detail {

/// `values` is not empty, and is left in another order.
inline double median_of(std::vector<double>& values) {
  const auto middle = values.begin() + std::ptrdiff_t(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace spraykin::detail
