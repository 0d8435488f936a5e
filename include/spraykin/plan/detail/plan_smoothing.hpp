#pragma once
/// A plan under a jerk limit: the mean of control/detail/jerk_filter.hpp, without its delay.

#include <cmath>
#include <vector>

#include "spraykin/detail/row.hpp"
#include "spraykin/types.hpp"

namespace spraykin::detail {

/// Averages the straight lines between `postures` over `width` periods. A plan that `rests` at its
/// ends grows at each by the count that is returned; any other is taken to go straight on.
inline std::size_t smooth_postures(std::vector<Row<dynamic>>& postures, double width, bool rests) {
  if (width == 0 || postures.size() < 2) return 0;
  const auto reach = long(std::ceil(width / 2));
  const auto last = long(postures.size()) - 1;
  const auto at = [&](long k) {
    const long end = std::clamp(k, 0L, last);
    const Row<dynamic>& value = postures[std::size_t(end)];
    if (rests || k == end) return value;
    return value +
           (value + postures[std::size_t(end == 0 ? 1 : end - 1)] * -1) * double(std::abs(k - end));
  };
  // The integral of a hat function, up to x.
  const auto area = [](double x) {
    x = std::clamp(x, -1.0, 1.0);
    return x - x * std::abs(x) / 2;
  };
  const long added = rests ? reach : 0;
  std::vector<Row<dynamic>> smooth;
  for (long k = -added; k <= last + added; ++k) {
    const Row<dynamic> middle = at(k);
    Row<dynamic>& mean = smooth.emplace_back(middle);
    for (long i = -reach; i <= reach; ++i) {
      mean.add(at(k + i) + middle * -1,
               (area(double(i) + width / 2) - area(double(i) - width / 2)) / width);
    }
  }
  postures = std::move(smooth);
  return std::size_t(added);
}

}  // namespace spraykin::detail
