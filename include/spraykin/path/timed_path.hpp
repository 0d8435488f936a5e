#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "spraykin/detail/require.hpp"
#include "spraykin/path/path_point.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// Any function of time as a path. It sets its own speed, so the spray speed is not used.
///
/// `Function` takes seconds, from 0 to `duration`. It returns the spot as an `Eigen::Vector2d`, and
/// the velocity is found by differences; or a `PathPoint`, to give the velocity and the gun too.
template <class Function>
class TimedPath {
 public:
  static constexpr bool timed = true;

  TimedPath(Function function, double duration)
      : function_(std::move(function)), duration_(duration) {
    detail::require(duration > 0, "duration", duration, "above 0");
  }

  [[nodiscard]] double length() const noexcept { return duration_; }

  [[nodiscard]] PathPoint at(double time) const noexcept {
    if constexpr (std::is_same_v<std::invoke_result_t<const Function&, double>, PathPoint>) {
      return function_(time);
    } else {
      constexpr double half_width = 1e-5;
      const double before = std::max(time - half_width, 0.0);
      const double after = std::min(time + half_width, duration_);
      const Eigen::Vector2d from = function_(before);
      const Eigen::Vector2d to = function_(after);

      return {function_(time), ((detail::Pair(to) - from) / (after - before)).vector(), true, true};
    }
  }

 private:
  Function function_;
  double duration_;
};

}  // namespace spraykin
