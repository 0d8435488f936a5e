#pragma once

#include <array>
#include <cmath>

#include "spraykin/task/detail/gradient.hpp"

namespace spraykin {

template <class Scalar, int N>
struct PoseTask : TaskValue<Scalar, 6, N> {
  /// The target's own velocity in the task's terms: pass it to `track` as the target rate.
  Vector<Scalar, 6> target_rate;
};

/// How far the tool is from `target`, in the base frame: position in m, then the rotation vector in
/// rad. Track zero. `velocity` is the target's, if it moves.
template <class Scalar, int N>
PoseTask<Scalar, N> pose_task(const ToolState<Scalar, N>& tool, const Pose& target,
                              const Twist& velocity = {}) noexcept {
  const Eigen::AngleAxisd turn(
      Eigen::Matrix3d(tool.rotation.template cast<double>() * target.linear().transpose()));
  using detail::Triple3d;
  const Triple3d r = turn.angle() * Triple3d(turn.axis());
  // The rotation vector's rate is Mᵀ ω_tool − M ω_target, with M = I + [r]/2 + k [r]².
  const double half = turn.angle() / 2;
  const double k = half < 1e-3 ? 1.0 / 12 : (1 - half / std::tan(half)) / (4 * half * half);
  const auto rate = [&](const Triple3d& omega) {
    return omega + cross(r, omega) / 2 + k * cross(r, cross(r, omega));
  };

  PoseTask<Scalar, N> task{detail::blank_task<6>(tool), {}};
  const Triple3d place = Triple3d::column(target.matrix(), 3);
  const std::array<Triple3d, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int i = 0; i < 3; ++i) {
    const Triple3d& axis = axes[i];
    detail::set_row(task, i, dot(axis, tool.position - place), {axis, {0, 0, 0}}, tool);
    detail::set_row(task, 3 + i, dot(axis, r), {{0, 0, 0}, rate(axis)}, tool);
    task.target_rate[i] = Scalar(dot(axis, velocity.at(place.vector())));
    task.target_rate[3 + i] = Scalar(dot(axis, rate(velocity.angular)));
  }

  return task;
}

}  // namespace spraykin
