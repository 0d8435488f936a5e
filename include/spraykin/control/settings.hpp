#pragma once

#include "spraykin/control/pseudo_inverse.hpp"

namespace spraykin {

/// rad/s² or m/s²: what a joint with no acceleration limit keeps to in stops and recoveries.
inline constexpr double default_acceleration = 10;

struct ControlSettings {
  double period = 0.008;  ///< s
  /// rad/s or m/s: how fast the joints return from beyond a limit or outside a set.
  double recovery_speed = 0.3;
  double damping = default_damping;  ///< See `pseudo_inverse`.
  /// What the first task does when a bound is in its way: by default it keeps its direction, and
  /// slows or waits. With `slide` it goes on along the bound, as near its target as it can get.
  bool slide = false;
  /// The arm may take any velocity in the first step, as if it were already under way. For
  /// simulation; a real arm starts from rest.
  bool flying_start = false;
  /// rad or m. A measured joint that is further than this from the last command stops the arm.
  double max_following_error = 0.1;
};

}  // namespace spraykin
