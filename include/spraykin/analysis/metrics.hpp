#pragma once

#include <algorithm>
#include <cstddef>

#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

/// Joint speeds, accelerations and jerks are differences of the positions.
struct Metrics {
  double seconds = 0;
  double nozzle_path = 0;       ///< m
  double max_tilt = 0;          ///< rad
  double max_error = 0;         ///< Of the spray task, m.
  double max_velocity = 0;      ///< Of any joint.
  double max_acceleration = 0;  ///< Of any joint.
  int switches = 0;             ///< Changes of mode.
  StepReport first_not_ok;      ///< Of the first step that was not ok; ok if there was none.
  double max_jerk = 0;          ///< Of any joint.
};

inline Metrics measure(const Trajectory& trajectory) {
  Metrics metrics;
  Vector<double, dynamic> last_acceleration;
  for (std::size_t k = 0; k < trajectory.size(); ++k) {
    const Sample& now = trajectory[k];
    metrics.seconds = now.time;
    metrics.max_tilt = std::max(metrics.max_tilt, now.tilt);
    metrics.max_error = std::max(metrics.max_error, now.error);
    if (metrics.first_not_ok.ok()) metrics.first_not_ok = now.report;
    if (k == 0) continue;
    const Sample& before = trajectory[k - 1];
    metrics.nozzle_path += norm(detail::Triple3d(now.nozzle) - before.nozzle);
    metrics.switches += now.mode != before.mode ? 1 : 0;
    metrics.max_velocity =
        std::max(metrics.max_velocity, detail::largest(velocity_before(trajectory, k)));
    const Vector<double, dynamic> acceleration = acceleration_at(trajectory, k);
    metrics.max_acceleration = std::max(metrics.max_acceleration, detail::largest(acceleration));
    if (k > 1 && k + 1 < trajectory.size()) {
      const double span = (trajectory[k + 1].time - trajectory[k - 2].time) / 3;
      metrics.max_jerk =
          std::max(metrics.max_jerk,
                   detail::largest(detail::rate_of(last_acceleration, acceleration, span)));
    }
    last_acceleration = acceleration;
  }
  return metrics;
}

}  // namespace spraykin
