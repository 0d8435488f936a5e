#pragma once

#include <cmath>

#include "spraykin/task/detail/gradient.hpp"

namespace spraykin {

/// The gun's roll about its axis, within ±π/2: zero when the tool's x axis, along which an
/// elliptical fan is widest, lies across `travel`. Half a turn gives the same fan, and so the same
/// value. `travel` may have any length, but must not be along the gun's axis; `travel_rate` is its
/// rate.
template <class Scalar, int N>
TaskValue<Scalar, 1, N> roll_task(const ToolState<Scalar, N>& tool, const Eigen::Vector3d& travel,
                                  const Eigen::Vector3d& travel_rate = {0, 0, 0}) noexcept {
  using detail::Triple3d;
  const Triple3d x = Triple3d::column(tool.rotation, 0);
  const Triple3d y = Triple3d::column(tool.rotation, 1);
  const Triple3d d = Triple3d(travel);
  const double dx = dot(d, x);
  const double dy = dot(d, y);
  const Triple3d by_travel = (x * dy - y * dx) * (1 / (dx * dx + dy * dy));
  auto task = detail::blank_task<1>(tool);
  detail::set_row(task, 0, std::atan(dx / dy), {{0, 0, 0}, cross(by_travel, d)}, tool);
  task.drift[0] = Scalar(dot(by_travel, Triple3d(travel_rate)));
  return task;
}

}  // namespace spraykin
