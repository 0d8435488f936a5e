#pragma once

#include "spraykin/analysis/detail/judge.hpp"

namespace spraykin {

/// Checks a trajectory from its times, joint positions and gun flags alone: the joint limits and
/// the tilt throughout; with the gun on, the path and the standoff to `settings.tolerance`, the
/// spot's speed to 1% of what the path asks, and the roll; and that the whole path is sprayed. With
/// a ramp, the arm is taken to be at rest before and after. The paper's methods get 0.25° more
/// tilt, and five times the tolerance.
template <class Robot, class Surface, class Path>
Verdict judge(const Robot& robot, const Surface& surface, const Path& path,
              const SpraySettings& settings, const Trajectory& trajectory) {
  detail::require_trajectory(trajectory, robot.limits().size());
  detail::Judge<Robot, Surface, Path> judge(robot, surface, path, settings);
  for (const Sample& sample : trajectory) judge.add(sample);
  return judge.finish();
}

}  // namespace spraykin
