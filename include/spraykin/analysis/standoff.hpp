#pragma once

#include <optional>
#include <vector>

#include "spraykin/detail/median.hpp"
#include "spraykin/spray/trajectory.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin {

/// The gun follows a smooth surface; this is how far it is from its standoff over the real
/// triangles, m. The median is over the samples in which the gun is on and its axis meets the mesh.
/// Nothing if there are none.
inline std::optional<double> median_standoff_error(const Trajectory& trajectory,
                                                   const MeshIndex& part, double standoff) {
  std::vector<double> errors;
  for (const Sample& sample : trajectory) {
    if (!sample.gun) continue;
    const MeshHit hit = part.intersect(
        sample.nozzle, normalized(detail::Triple3d(sample.spot) - sample.nozzle).vector());
    if (hit.ok()) errors.push_back(std::abs(hit.distance - standoff));
  }
  if (errors.empty()) return std::nullopt;
  return detail::median_of(errors);
}

}  // namespace spraykin
