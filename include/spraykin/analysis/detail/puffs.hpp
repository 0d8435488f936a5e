#pragma once
/// A trajectory as short bursts of paint, each from one pose.

#include <cmath>
#include <utility>
#include <vector>

#include "spraykin/analysis/gun.hpp"
#include "spraykin/detail/members.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin::detail {

struct Puff {
  Eigen::Vector3d nozzle = Eigen::Vector3d::Zero();
  Eigen::Vector3d across = Eigen::Vector3d::Zero();  ///< The tool's x.
  Eigen::Vector3d axis = Eigen::Vector3d::Zero();
  double seconds = 0;
};

/// From one puff to the next, the fan moves by about `stride`, whatever the control rate.
template <class Robot>
std::vector<Puff> puffs_of(const Robot& robot, const Trajectory& trajectory, double standoff,
                           double fan, double stride) {
  using Scalar = typename RobotTraits<Robot>::Scalar;
  const auto pose = [&](std::size_t k) {
    const auto tool = robot.forward(trajectory[k].position.template cast<Scalar>());
    return Puff{tool.position.template cast<double>(), tool.rotation.col(0).template cast<double>(),
                tool.axis().template cast<double>(), 0};
  };
  std::vector<Puff> puffs;
  Puff sum;
  double travelled = 0;
  const auto flush = [&] {
    if (sum.seconds == 0) return;
    const Eigen::Vector3d axis = sum.axis.normalized();
    puffs.push_back({sum.nozzle / sum.seconds,
                     (sum.across - axis * axis.dot(sum.across)).normalized(), axis, sum.seconds});
    sum = {};
    travelled = 0;
  };

  Puff to = pose(0);
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    const Puff from = std::exchange(to, pose(k));
    if (!trajectory[k].gun) {
      flush();
      continue;
    }
    const double travel = (to.nozzle - from.nozzle + standoff * (to.axis - from.axis)).norm() +
                          fan / 2 * (to.across - from.across).norm();
    const int pieces = int(std::min(travel / stride, 1e4)) + 1;
    const double seconds = (trajectory[k].time - trajectory[k - 1].time) / pieces;
    for (int i = 0; i < pieces; ++i) {
      const double t = (i + 0.5) / pieces;
      sum.nozzle += seconds * (from.nozzle + t * (to.nozzle - from.nozzle));
      sum.across += seconds * (from.across + t * (to.across - from.across));
      sum.axis += seconds * (from.axis + t * (to.axis - from.axis));
      sum.seconds += seconds;
      travelled += travel / pieces;
      if (travelled + travel / pieces > stride) flush();
    }
  }
  flush();
  return puffs;
}

/// The gun's pattern.
class Fan {
 public:
  Fan(const Gun& gun, double standoff)
      : across_(2 * standoff / gun.fan_width),
        along_(2 * standoff / gun.fan_depth.value_or(gun.fan_width)),
        power_(gun.beta - 1),
        rate_(dry_flow(gun) * gun.beta / pi * across_ * along_) {}

  /// Whether the puff can reach any of a ball.
  [[nodiscard]] bool reaches(const Puff& puff, const Eigen::Vector3d& centre,
                             double radius) const noexcept {
    const Eigen::Vector3d ray = centre - puff.nozzle;
    const double spread = 1 / std::min(across_, along_);
    const double depth = ray.dot(puff.axis);
    return (ray - depth * puff.axis).norm() <=
           depth * spread + radius * std::sqrt(1 + spread * spread);
  }

  /// The dry thickness that a puff leaves on an unshaded point, m. With z = l cos φ the depth along
  /// the axis, the factor (h/l)² cos γ / cos³ φ is h² |normal · ray| / z³.
  [[nodiscard]] double deposit(const Puff& puff, const Eigen::Vector3d& point,
                               const Eigen::Vector3d& normal) const noexcept {
    using Triple = detail::Triple<double>;
    const Triple ray = Triple::from(point) - Triple::from(puff.nozzle);
    const double z = dot(ray, Triple::from(puff.axis));
    const double x = dot(ray, Triple::from(puff.across));
    const double y_squared = dot(ray, ray) - z * z - x * x;
    const double inside = z * z - across_ * across_ * x * x - along_ * along_ * y_squared;
    if (!(z > 0 && inside > 0)) return 0;
    const double shape = power_ == 1 ? inside / (z * z) : std::pow(inside / (z * z), power_);
    return puff.seconds * rate_ * shape * std::abs(dot(Triple::from(normal), ray)) / (z * z * z);
  }

 private:
  double across_, along_;  // The standoff over each half axis.
  double power_;
  double rate_;  // h² × the thickness per second in the middle of the plane at the standoff.
};

}  // namespace spraykin::detail
