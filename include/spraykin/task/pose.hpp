#pragma once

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
  const Eigen::Vector3d r = turn.angle() * turn.axis();
  // The rotation vector's rate is Mᵀ ω_tool − M ω_target, with M = I + [r]/2 + k [r]².
  const double half = turn.angle() / 2;
  const double k = half < 1e-3 ? 1.0 / 12 : (1 - half / std::tan(half)) / (4 * half * half);
  const auto rate = [&](const Eigen::Vector3d& omega) -> Eigen::Vector3d {
    return omega + r.cross(omega) / 2 + k * r.cross(r.cross(omega));
  };

  PoseTask<Scalar, N> task{detail::blank_task<6>(tool), Vector<Scalar, 6>::Zero()};
  task.value << tool.position - target.translation().cast<Scalar>(), r.cast<Scalar>();
  task.jacobian.template topRows<3>() = tool.linear;
  for (int i = 0; i < 3; ++i) {
    const auto row = detail::Triple3d::from(rate(Eigen::Vector3d::Unit(i)));
    detail::set_row(task, 3 + i, r[i], {{0, 0, 0}, row}, tool);
  }
  task.target_rate << velocity.at(target.translation()).cast<Scalar>(),
      rate(velocity.angular).template cast<Scalar>();
  return task;
}

}  // namespace spraykin
