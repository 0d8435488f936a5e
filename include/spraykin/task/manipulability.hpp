#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "spraykin/control/detail/orthogonal_rows.hpp"
#include "spraykin/robot/chain.hpp"

namespace spraykin {

enum class Freedom {
  position = 3,  ///< The three linear rows of the Jacobian.
  pose = 6,      ///< All six. An arm with fewer than six joints has none of this.
};

/// Yoshikawa's manipulability, √det(J Jᵀ): the product of the Jacobian's singular values, and so
/// zero at a singularity. Keep it above a bound to stay clear of them.
template <class Scalar, int N>
TaskValue<Scalar, 1, N> manipulability_task(const Chain<Scalar, N>& chain,
                                            const ChainState<Scalar, N>& state,
                                            Freedom freedom = Freedom::pose) noexcept {
  using Twist6 = Eigen::Matrix<double, 6, 1>;
  const int rows = int(freedom);
  const int n = chain.size();
  std::array<detail::Row<N>, 6> scaled;  // σᵢ vᵢ
  std::array<Twist6, 6> left;            // uᵢ
  for (int i = 0; i < rows; ++i) {
    scaled[i] = detail::Row<N>(i < 3 ? state.linear.row(i) : state.angular.row(i - 3), n);
    left[i] = Twist6::Unit(i);
  }
  detail::rotate_orthogonal(scaled.data(), left.data(), rows);

  // dw = Σᵢ (w/σᵢ) uᵢᵀ dJ vᵢ. Column j of `weights` is what multiplies column j of dJ.
  std::array<double, 6> sigma{1, 1, 1, 1, 1, 1};
  for (int i = 0; i < rows; ++i) sigma[i] = std::sqrt(dot(scaled[i], scaled[i]));
  std::array<Twist6, detail::capacity(N)> weights;
  weights.fill(Twist6::Zero());
  double value = 1;
  for (int i = 0; i < rows; ++i) {
    value *= sigma[i];
    double others = 1 / std::max(sigma[i], 1e-14);
    for (int k = 0; k < rows; ++k) others *= k == i ? 1 : sigma[k];
    for (int j = 0; j < n; ++j) weights[j] += others * scaled[i][j] * left[i];
  }

  // A joint turns the columns of the joints beyond it, and moves the tool as those before it see
  // it.
  const int count = int(chain.joints().size());
  std::array<Eigen::Vector3d, detail::capacity(N)> linear, angular;
  for (int i = 0; i < count; ++i) {
    const Joint& joint = chain.joints()[i];
    const Pose link = chain.link_pose(state, i);
    const Eigen::Vector3d axis =
        link.linear() * joint.axis.normalized() * (joint.mimic ? joint.mimic->multiplier : 1);
    const Eigen::Vector3d lever = state.position.template cast<double>() - link.translation();
    const bool turns = joint.type == JointType::revolute;
    linear[i] = turns ? axis.cross(lever) : axis;
    angular[i] = turns ? axis : Eigen::Vector3d::Zero();
  }
  TaskValue<Scalar, 1, N> task{Vector<Scalar, 1>(Scalar(value)),
                               Jacobian<Scalar, 1, N>::Zero(1, n)};
  for (int moved = 0; moved < count; ++moved) {
    double rate = 0;
    for (int column = 0; column < count; ++column) {
      const Twist6& weight = weights[chain.driver(column)];
      rate += weight.head<3>().dot(
          angular[std::min(moved, column)].cross(linear[std::max(moved, column)]));
      if (moved < column) rate += weight.tail<3>().dot(angular[moved].cross(angular[column]));
    }
    task.jacobian(0, chain.driver(moved)) += Scalar(rate);
  }
  return task;
}

}  // namespace spraykin
