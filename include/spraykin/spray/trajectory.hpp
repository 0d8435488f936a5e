#pragma once
/// A whole run, one sample for each control period.

#include <vector>
#include "spraykin/spray/command.hpp"

#include "spraykin/detail/require.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

struct Sample {
  double time = 0;                   ///< s
  Vector<double, dynamic> position;  ///< Of the joints.
  Vector<double, dynamic> velocity;  ///< Of the joints at this instant, by central differences.
  bool gun = false;                  ///< Whether it sprays during the period that ends here.
  Mode mode = Mode::free;
  double tilt = 0;                                   ///< rad
  double standoff = 0;                               ///< From nozzle to spot, m.
  Eigen::Vector3d spot = Eigen::Vector3d::Zero();    ///< In the robot's base frame, m.
  Eigen::Vector3d nozzle = Eigen::Vector3d::Zero();  ///< Likewise.
  double error = 0;     ///< Of the spot and the standoff together, from their targets, m.
  StepReport report{};  ///< Of the step that ended here.
};

/// Evenly spaced in time, from 0.
using Trajectory = std::vector<Sample>;

namespace detail {

inline void require_trajectory(const Trajectory& trajectory, int joints) {
  if (trajectory.empty()) reject("the trajectory is empty");
  for (std::size_t k = 0; k < trajectory.size(); ++k) {
    const Sample& sample = trajectory[k];
    const bool later = k == 0 || sample.time > trajectory[k - 1].time;
    if (later && sample.position.size() == joints && sample.velocity.size() == joints &&
        std::isfinite(sample.time + sample.position.sum() + sample.velocity.sum())) {
      continue;
    }
    reject("sample " + std::to_string(k) + " of the trajectory must come after the one before it" +
           ", with " + std::to_string(joints) + " finite positions and velocities");
  }
}

/// Of the joints over the period that ends at sample `k`; zero for the first sample.
inline Vector<double, dynamic> velocity_before(const Trajectory& trajectory, std::size_t k) {
  const Sample& before = trajectory[k == 0 ? 0 : k - 1];
  return (trajectory[k].position - before.position) /
         (k == 0 ? 1 : trajectory[k].time - before.time);
}

/// The second difference of the positions; zero at the two ends.
inline Vector<double, dynamic> acceleration_at(const Trajectory& trajectory, std::size_t k) {
  if (k == 0 || k + 1 == trajectory.size()) return 0 * trajectory[k].position;
  return (velocity_before(trajectory, k + 1) - velocity_before(trajectory, k)) *
         (2 / (trajectory[k + 1].time - trajectory[k - 1].time));
}

}  // namespace detail

}  // namespace spraykin
