#pragma once
/// What a surface tells about one of its points, and about a ray that hits it.
///
/// A surface is any type with these members, which must not allocate or throw:
///
///     SurfacePoint at(const Eigen::Vector2d& coordinates) const;
///     RayHit intersect(const Eigen::Vector3d& origin, const Eigen::Vector3d& direction) const;
///
/// `direction` has unit length. A surface whose coordinates wrap round adds
/// `Eigen::Vector2d difference(a, b) const`, the shortest a − b. Surfaces work in `double`
/// whatever the robot's scalar, and in the robot's base frame.

#include <cmath>

#include "spraykin/detail/members.hpp"
#include "spraykin/detail/pair.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

struct SurfacePoint {
  Eigen::Vector2d coordinates;              ///< (u, v), m. Paths are drawn in these.
  Eigen::Vector3d position;                 ///< m
  Eigen::Vector3d normal;                   ///< Unit, towards the gun.
  Eigen::Matrix<double, 3, 2> tangents;     ///< d position / d(u, v).
  Eigen::Matrix<double, 3, 2> normal_rate;  ///< d normal / d(u, v): the curvature.
};

enum class HitStatus {
  hit,
  miss,     ///< The ray meets nothing, or starts behind the surface.
  grazing,  ///< It meets the surface at under half a degree, where the hit has no usable rate.
};

struct RayHit {
  HitStatus status = HitStatus::miss;
  double distance = 0;  ///< The paper's k̄, m.
  SurfacePoint point;   ///< All zero after a miss.

  [[nodiscard]] bool ok() const noexcept { return status == HitStatus::hit; }

  static RayHit miss() noexcept {
    const detail::Tangents zero = detail::tangents_of({0, 0, 0}, {0, 0, 0});
    return {HitStatus::miss, 0, {{0, 0}, {0, 0, 0}, {0, 0, 0}, zero, zero}};
  }

  /// A crossing from the front: a hit, or grazing.
  SPRAYKIN_INLINE static RayHit crossing(double distance, const SurfacePoint& point,
                                         const Eigen::Vector3d& direction) noexcept {
    constexpr double sin_half_degree = 0.008726535498373935;
    const bool steep = -dot(detail::Triple3d(point.normal), direction) >= sin_half_degree;
    return {steep ? HitStatus::hit : HitStatus::grazing, distance, point};
  }
};

/// Where the gun's axis meets a surface.
template <class Surface, class Scalar, int N>
SPRAYKIN_INLINE RayHit aim(const Surface& surface, const ToolState<Scalar, N>& tool) noexcept {
  static_assert(detail::check_surface<Surface>());
  using Triple = detail::Triple<double>;
  return surface.intersect(Triple(tool.position).vector(),
                           Triple::column(tool.rotation, 2).vector());
}

/// The angle between the gun's axis and the inward normal, rad.
inline double tilt_angle(const Eigen::Vector3d& axis, const Eigen::Vector3d& normal) noexcept {
  const detail::Triple3d a = axis;
  return std::atan2(norm(cross(a, normal)), -dot(a, normal));
}

namespace detail {

template <class T>
using DifferenceMember =
    decltype(std::declval<const T&>().difference(Eigen::Vector2d{}, Eigen::Vector2d{}));

/// a − b in a surface's coordinates.
template <class Surface>
Pair difference(const Surface& surface, const Eigen::Vector2d& a,
                const Eigen::Vector2d& b) noexcept {
  if constexpr (has<DifferenceMember, Surface>) {
    const Eigen::Vector2d result = surface.difference(a, b);
    return result;
  } else {
    return Pair(a) - b;
  }
}

/// The same point after its surface has moved by `frame`.
inline SurfacePoint moved(const Frame& frame, const SurfacePoint& point) noexcept {
  const auto rotated = [&](const Tangents& m) {
    return tangents_of(frame.rotated(Triple3d::column(m, 0)),
                       frame.rotated(Triple3d::column(m, 1)));
  };
  return {point.coordinates, frame.global(point.position).vector(),
          frame.rotated(point.normal).vector(), rotated(point.tangents),
          rotated(point.normal_rate)};
}

}  // namespace detail
}  // namespace spraykin
