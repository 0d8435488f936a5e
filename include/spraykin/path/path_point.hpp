#pragma once
/// What a path tells about one of its points.
///
/// A path is any type with these members, which must not allocate or throw:
///
///     double length() const;         // The parameter runs from 0 to this.
///     PathPoint at(double s) const;
///
/// It is drawn in a surface's coordinates, with a continuous tangent that is never zero. The
/// parameter is usually arc length in those coordinates; the controller sets the speed. A path
/// whose parameter is time, and which so sets its own speed, has `static constexpr bool timed =
/// true`.

#include <Eigen/Core>

#include "spraykin/detail/pair.hpp"

namespace spraykin {

struct PathPoint {
  Eigen::Vector2d position;  ///< In the surface's coordinates, m.
  Eigen::Vector2d tangent;   ///< d position / d s.
  bool gun = true;           ///< Whether to spray here.
  bool turn = false;         ///< Approaches B and D let the gun lean only where this is set.
  /// The share of the spray speed to move at: continuous and above 0. The verdict follows it.
  double pace = 1;
  /// The direction that an elliptical fan stays across. A raster keeps it through its turns, so
  /// that the gun need not spin; it must be continuous and not zero.
  Eigen::Vector2d sweep = tangent;
};

namespace detail {

/// Straight along the tangent, by this much of the parameter.
SPRAYKIN_INLINE void run_on(PathPoint& point, double change) noexcept {
  point.position = (point.position + change * Pair(point.tangent)).vector();
}

}  // namespace detail
}  // namespace spraykin
