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
  using detail::Triple3d;
  using Twist6 = detail::Row<6>;
  const int rows = int(freedom);
  const int n = chain.size();
  std::array<detail::Row<N>, 6> scaled;  // σᵢ vᵢ
  std::array<Twist6, 6> left;            // uᵢ
  for (int i = 0; i < rows; ++i) {
    scaled[i] = detail::Row<N>(i < 3 ? state.linear : state.angular, i % 3, n);
    left[i] = Twist6(6);
    left[i][i] = 1;
  }
  detail::rotate_orthogonal(scaled.data(), left.data(), rows);

  // dw = Σᵢ (w/σᵢ) uᵢᵀ dJ vᵢ. Column j of `weights` is what multiplies column j of dJ.
  std::array<double, 6> sigma{1, 1, 1, 1, 1, 1};
  for (int i = 0; i < rows; ++i) sigma[i] = std::sqrt(dot(scaled[i], scaled[i]));
  std::array<Twist6, detail::capacity(N)> weights;
  weights.fill(Twist6(6));
  double value = 1;
  for (int i = 0; i < rows; ++i) {
    value *= sigma[i];
    double others = 1 / std::max(sigma[i], 1e-14);
    for (int k = 0; k < rows; ++k) others *= k == i ? 1 : sigma[k];
    for (int j = 0; j < n; ++j) weights[j].add(left[i], others * scaled[i][j]);
  }

  // A joint turns the columns of the joints beyond it, and moves the tool as those before it see
  // it.
  const int count = int(chain.joints().size());
  std::array<Triple3d, detail::capacity(N)> linear, angular;
  for (int i = 0; i < count; ++i) {
    const Joint& joint = chain.joints()[i];
    const auto link = detail::Frame::of(chain.link_pose(state, i));
    const Triple3d axis =
        link.rotated(detail::normalized(joint.axis)) * (joint.mimic ? joint.mimic->multiplier : 1);
    const bool turns = joint.type == JointType::revolute;
    linear[i] = turns ? cross(axis, Triple3d(state.position) - link.origin) : axis;
    angular[i] = turns ? axis : Triple3d{0, 0, 0};
  }
  TaskValue<Scalar, 1, N> task{Vector<Scalar, 1>(Scalar(value)),
                               Jacobian<Scalar, 1, N>::Zero(1, n)};
  for (int moved = 0; moved < count; ++moved) {
    double rate = 0;
    for (int column = 0; column < count; ++column) {
      const Twist6& w = weights[chain.driver(column)];
      rate += dot({w[0], w[1], w[2]},
                  cross(angular[std::min(moved, column)], linear[std::max(moved, column)]));
      if (moved < column) rate += dot({w[3], w[4], w[5]}, cross(angular[moved], angular[column]));
    }
    task.jacobian(0, chain.driver(moved)) += Scalar(rate);
  }
  return task;
}

}  // namespace spraykin
