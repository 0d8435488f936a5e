#pragma once
/// Inverse kinematics for a gun that is to point straight at one spot.

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "spraykin/control/detail/orthogonal_rows.hpp"
#include "spraykin/detail/members.hpp"
#include "spraykin/task/roll.hpp"

namespace spraykin::detail {

struct AimTarget {
  Eigen::Vector3d nozzle;
  Eigen::Vector3d axis;
  std::optional<Eigen::Vector3d> travel;  ///< For `roll_task`, if the roll matters.
};

template <class Robot>
struct AimResult {
  Posture<Robot> posture;
  double distance;  ///< Left between nozzle and target, m.
  double angle;     ///< Left between the axes, with the roll, rad.
  bool reached;
};

/// Damped Newton steps from `q`, short enough to stay on its branch, and inside the joint limits.
template <class Robot>
AimResult<Robot> solve_aim(const Robot& robot, const AimTarget& target, Posture<Robot> q) {
  using Scalar = typename RobotTraits<Robot>::Scalar;
  constexpr int count = RobotTraits<Robot>::count;
  constexpr double lever = 0.3;  // m: what a radian of the axis weighs against the position.
  const double tolerance = std::max(1e-12, 20.0 * std::numeric_limits<Scalar>::epsilon());
  const auto& limits = robot.limits();
  const int n = limits.size();
  for (int iteration = 0;; ++iteration) {
    q = q.cwiseMax(limits.lower).cwiseMin(limits.upper);
    const ToolState<Scalar, count> tool = robot.forward(q);
    const Eigen::Matrix3d rotation = tool.rotation.template cast<double>();
    const Eigen::Vector3d offset = target.nozzle - tool.position.template cast<double>();
    Eigen::Vector3d turn = rotation.col(2).cross(target.axis);
    const double angle = std::atan2(turn.norm(), rotation.col(2).dot(target.axis));
    turn = angle * (turn.norm() > 1e-15 ? turn.normalized() : rotation.col(0));
    if (target.travel) turn -= double(roll_task(tool, *target.travel).value[0]) * rotation.col(2);
    const double left = std::hypot(offset.norm(), lever * turn.norm());
    if (!(left > tolerance) || iteration == 200) {
      return {q, offset.norm(), turn.norm(), left < std::max(1e-6, 5 * tolerance)};
    }

    const int rows = target.travel ? 6 : 5;
    std::array<Row<count>, 6> jacobian;
    std::array<double, 6> errors;
    for (int i = 0; i < 3; ++i) {
      jacobian[i] = Row<count>(tool.linear.row(i), n);
      errors[i] = offset[i];
      jacobian[3 + i] = Row<count>(n);
      for (int j = 0; j < n; ++j) {
        jacobian[3 + i][j] = lever * double(tool.rotation.col(i).dot(tool.angular.col(j)));
      }
      errors[3 + i] = lever * rotation.col(i).dot(turn);
    }
    // A joint that pushes against its limit is left out, and the step is found again.
    Row<count> step(n);
    for (bool again = true; again;) {
      rotate_orthogonal(jacobian.data(), errors.data(), rows);
      step = Row<count>(n);
      for (int i = 0; i < rows; ++i) {
        step.add(jacobian[i], errors[i] / (dot(jacobian[i], jacobian[i]) + 0.05 * left));
      }
      again = false;
      for (int j = 0; j < n; ++j) {
        if (!(step[j] > 0 ? q[j] >= limits.upper[j] : step[j] < 0 && q[j] <= limits.lower[j]))
          continue;
        for (int i = 0; i < rows; ++i) jacobian[i][j] = 0;
        again = true;
      }
    }
    step.scale(std::min(1.0, 0.3 / std::sqrt(dot(step, step))));
    q += step.template head<Scalar, count>(n);
  }
}

}  // namespace spraykin::detail
