#pragma once
/// How fast a path is run.

#include "spraykin/detail/require.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

enum class SpeedMeasure {
  along_surface,  ///< The spot's true speed is constant, and so is the coat.
  from_above,     ///< The paper's s = U t. On a slope the spot runs faster, and paints thinner.
};

struct Timing {
  double speed = 0.15;    ///< U, m/s.
  double period = 0.008;  ///< s
  SpeedMeasure speed_measure = SpeedMeasure::along_surface;
  /// Start and end at rest, with the gun off, on a straight lead-in and lead-out beyond the path's
  /// ends. Without it the arm is at full speed from the first step to the last, as in a simulation.
  bool ramp = true;
  /// Of the spot while the gun is off, m/s²: in the ramps, in turns, and after a request to stop.
  double path_acceleration = 1;
};

namespace detail {

inline void require_timing(const Timing& timing) {
  require_positive("speed", timing.speed);
  require_positive("period", timing.period);
  require_positive("path_acceleration", timing.path_acceleration);
}

}  // namespace detail
}  // namespace spraykin
