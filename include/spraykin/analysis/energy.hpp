#pragma once
/// Peak torques, and an estimate of the electrical energy that a trajectory takes.

#include <optional>
#include <vector>

#include "spraykin/analysis/detail/joint_friction.hpp"
#include "spraykin/robot/dynamics.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

/// The paper measures E = 24 V × total joint current × time. Here the current is modelled as
///
///     I = idle_current + Σ current_per_torque × |τ|
///
/// where τ is the torque of `inverse_dynamics` and the joint's friction together.
/// The defaults are round figures for an arm of a UR5's size, and are fitted to nothing.
struct EnergySettings {
  double voltage = 24;      ///< V
  double idle_current = 2;  ///< A, for the whole arm.
  /// A per N m, or per N on a rail. One value for all joints, or one for each.
  std::vector<double> current_per_torque{0.08};
  DynamicsSettings dynamics{};
  /// For a joint that gives no `friction`: a share of its effort limit, if it has one.
  double default_friction = 0.05;
  /// For a joint that gives no `damping`: the share of its effort limit that is lost at its
  /// velocity limit, if it has both.
  double default_damping = 0.1;
};

struct EnergyEstimate {
  double energy = 0;                     ///< An estimate, J.
  Vector<double, dynamic> peak_torque;   ///< Of each joint, with its friction, N m or N.
  Vector<double, dynamic> torque_limit;  ///< `unlimited` where the robot gives none.
};

namespace detail {

SPRAYKIN_COLD inline void require_energy(const EnergySettings& settings, int joints) {
  const std::vector<double>& rates = settings.current_per_torque;
  require_positive("voltage", settings.voltage);
  require_not_negative("idle_current", settings.idle_current);
  require(rates.size() == 1 || int(rates.size()) == joints, "the length of current_per_torque",
          double(rates.size()), "1 or the joint count, " + std::to_string(joints));
  for (const double rate : rates) require_not_negative("current_per_torque", rate);
  require_not_negative("the payload's mass", settings.dynamics.payload.mass);
  require_finite("the payload's centre", settings.dynamics.payload.centre);
  require_finite("gravity", settings.dynamics.gravity);
  require(settings.default_friction >= 0 && settings.default_friction <= 1, "default_friction",
          settings.default_friction, "a share: from 0 to 1");
  require(settings.default_damping >= 0 && settings.default_damping <= 1, "default_damping",
          settings.default_damping, "a share: from 0 to 1");
}

inline double current_per_torque(const EnergySettings& settings, int joint) noexcept {
  const std::vector<double>& rates = settings.current_per_torque;
  return rates[rates.size() == 1 ? 0 : std::size_t(joint)];
}

}  // namespace detail

/// Nothing if the robot has no inertials. Accelerations are second differences of the positions.
template <int N>
std::optional<EnergyEstimate> estimate_energy(const Chain<double, N>& chain,
                                              const Trajectory& trajectory,
                                              const EnergySettings& settings = {}) {
  const int n = chain.size();
  detail::require_energy(settings, n);
  detail::require_trajectory(trajectory, n);
  if (!has_inertia(chain)) return std::nullopt;

  EnergyEstimate effort{0, Vector<double, dynamic>::Zero(n), Vector<double, dynamic>::Zero(n)};
  for (std::size_t i = 0; i < chain.joints().size(); ++i) {
    const Joint& joint = chain.joints()[i];
    if (!joint.mimic) effort.torque_limit[chain.driver(int(i))] = joint.effort;
  }
  const detail::JointFriction friction(chain, settings.default_friction, settings.default_damping);
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    const Sample& now = trajectory[k];
    Vector<double, N> torque = inverse_dynamics(chain, now.position, now.velocity,
                                                acceleration_at(trajectory, k), settings.dynamics);
    friction.add(now.velocity.data(), torque.data());
    double current = settings.idle_current;
    for (int j = 0; j < n; ++j) {
      current += detail::current_per_torque(settings, j) * std::abs(torque[j]);
      effort.peak_torque[j] = std::max(effort.peak_torque[j], std::abs(torque[j]));
    }
    effort.energy += settings.voltage * current * (now.time - trajectory[k - 1].time);
  }
  return effort;
}

}  // namespace spraykin
