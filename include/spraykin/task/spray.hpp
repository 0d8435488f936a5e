#pragma once

#include <optional>
#include <type_traits>

#include "spraykin/surface/surface_point.hpp"
#include "spraykin/task/detail/gradient.hpp"

namespace spraykin {

/// σ_spray: the spot's two surface coordinates, and the distance k̄ from the nozzle to it, all in m.
/// `hit` is `aim(surface, tool)`, and must be ok. `part` is the surface's velocity, if it moves.
template <class Scalar, int N>
SPRAYKIN_INLINE TaskValue<Scalar, 3, N> spray_task(
    const ToolState<Scalar, N>& tool, const RayHit& hit,
    const std::optional<Twist>& part = std::nullopt) noexcept {
  using detail::Triple;
  const detail::HitGradients gradients(hit, Triple<double>::column(tool.rotation, 2));
  auto task = detail::blank_task<3>(tool);
  Triple<Scalar>(Triple<double>{hit.point.coordinates.x(), hit.point.coordinates.y(), hit.distance})
      .to_column(task.value, 0);
  const int count = int(tool.linear.cols());
  int j = 0;
  if constexpr (std::is_same_v<Scalar, double>) {
    for (; j + 1 < count; j += 2) {
      detail::store_columns(task.jacobian, j,
                            gradients.rates(detail::load_columns(tool.linear, j),
                                            detail::load_columns(tool.angular, j)));
    }
  }
  for (; j < count; ++j) {
    gradients.rates(Triple<Scalar>::column(tool.linear, j), Triple<Scalar>::column(tool.angular, j))
        .to_column(task.jacobian, j);
  }
  if (part) {
    const Triple<double> nozzle = part->at(Triple<double>(tool.position).vector());
    Triple<Scalar>(-gradients.rates<double>(nozzle, part->angular)).to_column(task.drift, 0);
  }
  return task;
}

}  // namespace spraykin
