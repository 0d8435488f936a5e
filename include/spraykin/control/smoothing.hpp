#pragma once

#include <cmath>

#include "spraykin/detail/require.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// The paper's smoothing function (52), α(t) = atan(a (t − b)) / π + 1/2: the share of the new
/// mode, t seconds after a switch. With the paper's values it starts at 0.057, and it never
/// reaches 1.
class ArctanBlend {
 public:
  /// `sharpness` is a, in 1/s, and `delay` is b, in s.
  explicit ArctanBlend(double sharpness = 110, double delay = 0.05)
      : sharpness_(sharpness), delay_(delay) {
    detail::require_positive("sharpness", sharpness);
    detail::require_not_negative("delay", delay);
  }

  double operator()(double since_switch) const noexcept {
    return std::atan(sharpness_ * (since_switch - delay_)) / pi + 0.5;
  }

 private:
  double sharpness_;
  double delay_;
};

}  // namespace spraykin
