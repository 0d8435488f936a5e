#pragma once
/// Chains from Denavit-Hartenberg tables.

#include <string>
#include <utility>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/robot/chain.hpp"

namespace spraykin {

enum class DhConvention {
  standard,  ///< Each row is Rz(theta) Tz(d) Tx(a) Rx(alpha).
  modified,  ///< Craig's: each row is Rx(alpha) Tx(a) Rz(theta) Tz(d).
};

/// The joint's value adds to `theta` if it is revolute, and to `d` if it is prismatic.
struct DhRow {
  double a = 0;      ///< m
  double alpha = 0;  ///< rad
  double d = 0;      ///< m
  double theta = 0;  ///< rad
  JointType type = JointType::revolute;
};

/// The chain has no limits (see `Chain::with_limits`), and its tool is the table's last frame.
template <class Scalar = double, int N = dynamic>
SPRAYKIN_COLD Chain<Scalar, N> dh_chain(const std::vector<DhRow>& table,
                                        DhConvention convention = DhConvention::standard) {
  std::vector<Joint> joints;
  Pose pending = Pose::Identity();  // What the row before has after its joint.
  for (const DhRow& row : table) {
    const std::string of = " of D-H row " + std::to_string(joints.size() + 1);
    detail::require_finite("a" + of, row.a);
    detail::require_finite("alpha" + of, row.alpha);
    detail::require_finite("d" + of, row.d);
    detail::require_finite("theta" + of, row.theta);
    const Pose along_z = make_pose({0, 0, row.d}, {0, 0, row.theta});
    const Pose along_x = make_pose({row.a, 0, 0}, {row.alpha, 0, 0});
    Joint& joint = joints.emplace_back();
    joint.type = row.type;
    if (convention == DhConvention::standard) {
      joint.origin = pending;
      pending = along_z * along_x;
    } else {
      joint.origin = along_x * along_z;
    }
  }
  return Chain<Scalar, N>(std::move(joints), pending);
}

}  // namespace spraykin
