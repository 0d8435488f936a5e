#pragma once
/// The share of full speed at which a target moves. It is negative on the way back.

#include <algorithm>
#include <cmath>

namespace spraykin::detail {

inline bool slows(double throttle, double goal) noexcept {
  return throttle * (goal - throttle) < 0;
}

/// One period nearer to `goal`. From rest to full speed takes `rise_time`, and from `throttle` to
/// rest `rest_time`. It turns round only from rest.
inline double throttle_towards(double throttle, double goal, double period, double rise_time,
                               double rest_time) noexcept {
  if (!slows(throttle, goal)) {
    return std::clamp(goal, throttle - period / rise_time, throttle + period / rise_time);
  }
  const double least =
      rest_time > period && std::abs(throttle) > 1e-3 ? throttle * (1 - period / rest_time) : 0;
  return throttle > 0 ? std::max(goal, least) : std::min(goal, least);
}

}  // namespace spraykin::detail
