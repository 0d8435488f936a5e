#pragma once
/// The part as the core of the fan meets it: one plane through the hits of a bundle of rays.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "spraykin/analysis/gun.hpp"
#include "spraykin/surface/detail/depth_map.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin::detail {

struct CoreHit {
  double share = 0;     ///< Of the core's rays, those that meet the part.
  double tilt = 0;      ///< From the plane's normal, rad.
  double standoff = 0;  ///< Along the gun's axis to the plane, m.
  Triple3d centre{0, 0, 0};
};

class FanCore {
 public:
  /// `part` outlives the core. Given `up`, a ray that meets a wall as seen from there is a miss.
  FanCore(const MeshIndex& part, const Gun& gun, double standoff, std::optional<Triple3d> up)
      : part_(part),
        up_(up),
        spread_(Pair(gun.fan_width, gun.fan_depth.value_or(gun.fan_width)) / (4 * standoff)),
        lever_(std::min(spread_.x, spread_.y) * standoff / 16) {
    // Rings of 6, 12 and 18 round the axis, so that each ray stands for the same area.
    for (int ring = 1; ring <= 3; ++ring) {
      const double radius = std::sqrt((3 * ring * ring + 1) / 37.0);
      for (int i = 0; i < 6 * ring; ++i) {
        const double angle = pi * (i + 0.5 * ring) / (3 * ring);
        pattern_.emplace_back(radius * std::cos(angle), radius * std::sin(angle));
      }
    }
  }

  /// `gun` has its origin at the nozzle and its z along the axis. The bundle turns about that with
  /// the call's `number`, so that a thin bar does not slip between the same two rays all along a
  /// pass.
  ///
  /// The plane is the least-squares fit of the hits' depths. The faces' own slopes are mostly noise
  /// in a scan, so they decide only where the hits lie too close together to show a slope.
  [[nodiscard]] CoreHit operator()(const Frame& gun, std::size_t number) const noexcept {
    const double twist = 2.39996 * double(number);  // The golden angle.
    const Pair turn(std::cos(twist), std::sin(twist));
    double count = 0;
    Triple3d sum{0, 0, 0};
    Triple3d by_x{0, 0, 0};
    Triple3d by_y{0, 0, 0};
    Triple3d facing{0, 0, 0};
    for (const Pair& place : pattern_) {
      const Pair side = spread_ * (place.x * turn + place.y * Pair(-turn.y, turn.x));
      const Triple3d ray = normalized(Triple3d{side.x, side.y, 1});
      const MeshHit hit = part_.intersect(gun.origin.vector(), gun.rotated(ray).vector());
      if (!hit.ok() || (up_ && std::abs(dot(*up_, hit.normal)) < steepest_cosine)) continue;
      const Triple3d point = hit.distance * ray;
      ++count;
      sum += point;
      by_x += point.x * point;
      by_y += point.y * point;
      facing += gun.unrotated(hit.normal);
    }
    if (count == 0) return {};
    const Triple3d mean = sum / count;
    const Pair own = from_above(facing) / std::max(-facing.z, 1e-3 * count);
    by_x = by_x / count - mean.x * mean + lever_ * lever_ * Triple3d{1, 0, own.x};
    by_y = by_y / count - mean.y * mean + lever_ * lever_ * Triple3d{0, 1, own.y};
    const Triple3d normal = cross(by_x, by_y);
    const Pair slope = from_above(normal) / -normal.z;
    return {count / double(pattern_.size()), std::atan(norm(slope)),
            std::max(mean.z - dot(slope, from_above(mean)), 0.0), gun.global(mean)};
  }

 private:
  const MeshIndex& part_;
  std::optional<Triple3d> up_;
  Pair spread_;   // The core's half axes, over the standoff.
  double lever_;  // m. Hits that spread this far say as much about the slope as their faces do.
  std::vector<Pair> pattern_{{0, 0}};
};

}  // namespace spraykin::detail
