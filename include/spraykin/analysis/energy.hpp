#pragma once
/// Peak torques, and an estimate of the electrical energy that a trajectory takes.

#include <optional>
#include <vector>

#include "spraykin/robot/dynamics.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

/// The paper measures E = 24 V × total joint current × time. Here the current is modelled as
///
///     I = idle_current + Σ current_per_torque × |τ|
///
/// The defaults are round figures for an arm of a UR5's size, and are fitted to nothing.
struct EnergySettings {
  double voltage = 24;      ///< V
  double idle_current = 2;  ///< A, for the whole arm.
  /// A per N m, or per N on a rail. One value for all joints, or one for each.
  std::vector<double> current_per_torque{0.08};
  DynamicsSettings dynamics{};
};

struct EnergyEstimate {
  double energy = 0;                     ///< An estimate, J.
  Vector<double, dynamic> peak_torque;   ///< Of each joint, N m or N.
  Vector<double, dynamic> torque_limit;  ///< `unlimited` where the robot gives none.
};

/// Nothing if the robot has no inertials. Accelerations are second differences of the positions.
template <int N>
std::optional<EnergyEstimate> estimate_energy(const Chain<double, N>& chain,
                                              const Trajectory& trajectory,
                                              const EnergySettings& settings = {}) {
  const int n = chain.size();
  const std::vector<double>& rates = settings.current_per_torque;
  detail::require_positive("voltage", settings.voltage);
  detail::require_not_negative("idle_current", settings.idle_current);
  detail::require(rates.size() == 1 || int(rates.size()) == n, "the length of current_per_torque",
                  double(rates.size()), "1 or the joint count, " + std::to_string(n));
  for (const double rate : rates) detail::require_not_negative("current_per_torque", rate);
  detail::require_not_negative("the payload's mass", settings.dynamics.payload.mass);
  detail::require_finite("the payload's centre", settings.dynamics.payload.centre);
  detail::require_finite("gravity", settings.dynamics.gravity);
  detail::require_trajectory(trajectory, n);
  if (!has_inertia(chain)) return std::nullopt;

  EnergyEstimate effort{0, Vector<double, dynamic>::Zero(n), Vector<double, dynamic>::Zero(n)};
  for (std::size_t i = 0; i < chain.joints().size(); ++i) {
    const Joint& joint = chain.joints()[i];
    if (!joint.mimic) effort.torque_limit[chain.driver(int(i))] = joint.effort;
  }
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    const Sample& now = trajectory[k];
    const Vector<double, N> torque = inverse_dynamics(
        chain, now.position, now.velocity, acceleration_at(trajectory, k), settings.dynamics);
    double current = settings.idle_current;
    for (int j = 0; j < n; ++j) {
      current += rates[rates.size() == 1 ? 0 : j] * std::abs(torque[j]);
      effort.peak_torque[j] = std::max(effort.peak_torque[j], std::abs(torque[j]));
    }
    effort.energy += settings.voltage * current * (now.time - trajectory[k - 1].time);
  }
  return effort;
}

}  // namespace spraykin
