#pragma once

/// Inverse dynamics of a rigid chain, without friction or the rotors' inertia.

#include <algorithm>
#include <array>

#include "spraykin/detail/members.hpp"
#include "spraykin/robot/chain.hpp"

namespace spraykin {

/// What the arm bears, beside its own links.
struct DynamicsSettings {
  Eigen::Vector3d gravity{0, 0, -9.81};  ///< In the base frame, m/s².
  Inertia payload{};                     ///< The gun, in the tool's frame.
};

/// Whether any link has a mass. A link without an inertia counts as massless.
template <class Scalar, int N>
bool has_inertia(const Chain<Scalar, N>& chain) noexcept {
  return std::any_of(chain.joints().begin(), chain.joints().end(),
                     [](const Joint& joint) { return joint.inertia && joint.inertia->mass > 0; });
}

namespace detail {

/// A link's motion, in the base frame.
struct LinkMotion {
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Eigen::Vector3d acceleration = Eigen::Vector3d::Zero();  ///< Of `origin`, less gravity.
  Eigen::Vector3d spin = Eigen::Vector3d::Zero();
  Eigen::Vector3d spin_rate = Eigen::Vector3d::Zero();

  [[nodiscard]] Eigen::Vector3d acceleration_at(const Eigen::Vector3d& point) const noexcept {
    const Eigen::Vector3d arm = point - origin;
    return acceleration + spin_rate.cross(arm) + spin.cross(spin.cross(arm));
  }
};

/// A force, and its moment about the base's origin.
struct Wrench {
  Eigen::Vector3d force = Eigen::Vector3d::Zero();
  Eigen::Vector3d moment = Eigen::Vector3d::Zero();

  /// Adds what it takes to give this motion to a body that is described in `frame`.
  void carry(const Inertia& body, const Pose& frame, const LinkMotion& motion) noexcept {
    const Eigen::Matrix3d axes = frame.linear();
    const auto momentum = [&](const Eigen::Vector3d& spin) -> Eigen::Vector3d {
      return axes * (body.rotational * (axes.transpose() * spin));
    };
    const Eigen::Vector3d centre = frame * body.centre;
    const Eigen::Vector3d push = body.mass * motion.acceleration_at(centre);
    force += push;
    moment +=
        centre.cross(push) + momentum(motion.spin_rate) + motion.spin.cross(momentum(motion.spin));
  }
};

}  // namespace detail

/// The torque (N m) or force (N) at each joint, by the recursive Newton-Euler method. What a mimic
/// joint needs is added to its driver's. It does not allocate. A wrong length gives NaN.
template <class Scalar, int N>
Vector<Scalar, N> inverse_dynamics(const Chain<Scalar, N>& chain,
                                   const detail::Exactly<Vector<Scalar, N>>& position,
                                   const detail::Exactly<Vector<Scalar, N>>& velocity,
                                   const detail::Exactly<Vector<Scalar, N>>& acceleration,
                                   const DynamicsSettings& settings = {}) noexcept {
  Vector<Scalar, N> torque = Vector<Scalar, N>::Zero(chain.size());
  if (velocity.size() != chain.size() || acceleration.size() != chain.size()) {
    return torque.setConstant(std::numeric_limits<Scalar>::quiet_NaN());
  }
  const auto state = chain.forward(position);
  const int count = int(chain.joints().size());
  std::array<detail::LinkMotion, detail::capacity(N)> motions;
  std::array<Pose, detail::capacity(N)> frames;
  std::array<Eigen::Vector3d, detail::capacity(N)> axes;  // Scaled by a mimic's multiplier.

  detail::LinkMotion motion;
  motion.acceleration = -settings.gravity;
  for (int i = 0; i < count; ++i) {
    const Joint& joint = chain.joints()[i];
    frames[i] = chain.link_pose(state, i);
    axes[i] =
        frames[i].linear() * joint.axis.normalized() * (joint.mimic ? joint.mimic->multiplier : 1);
    const Eigen::Vector3d rate = axes[i] * double(velocity[chain.driver(i)]);
    const Eigen::Vector3d change = axes[i] * double(acceleration[chain.driver(i)]);
    motion.acceleration = motion.acceleration_at(frames[i].translation());
    motion.origin = frames[i].translation();
    if (joint.type == JointType::revolute) {
      motion.spin_rate += change + motion.spin.cross(rate);
      motion.spin += rate;
    } else {
      motion.acceleration += change + 2 * motion.spin.cross(rate);
    }
    motions[i] = motion;
  }

  detail::Wrench beyond;
  beyond.carry(settings.payload, frames[count - 1] * chain.tool(), motion);
  for (int i = count - 1; i >= 0; --i) {
    const Joint& joint = chain.joints()[i];
    if (joint.inertia) beyond.carry(*joint.inertia, frames[i], motions[i]);
    const Eigen::Vector3d moment = beyond.moment - motions[i].origin.cross(beyond.force);
    torque[chain.driver(i)] +=
        Scalar(axes[i].dot(joint.type == JointType::revolute ? moment : beyond.force));
  }
  return torque;
}

}  // namespace spraykin
