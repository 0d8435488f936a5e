#pragma once

#include <optional>

#include "spraykin/surface/surface_point.hpp"
#include "spraykin/task/detail/gradient.hpp"

namespace spraykin {

/// σ_spray: the spot's two surface coordinates, and the distance k̄ from the nozzle to it, all in m.
/// `hit` is `aim(surface, tool)`, and must be ok. `part` is the surface's velocity, if it moves.
template <class Scalar, int N>
SPRAYKIN_INLINE TaskValue<Scalar, 3, N> spray_task(
    const ToolState<Scalar, N>& tool, const RayHit& hit,
    const std::optional<Twist>& part = std::nullopt) noexcept {
  const detail::HitGradients gradients(hit, detail::Triple3d::column(tool.rotation, 2));
  auto task = detail::blank_task<3>(tool);
  detail::set_row(task, 0, hit.point.coordinates.x(), gradients.u, tool, part);
  detail::set_row(task, 1, hit.point.coordinates.y(), gradients.v, tool, part);
  detail::set_row(task, 2, hit.distance, gradients.distance, tool, part);
  return task;
}

}  // namespace spraykin
