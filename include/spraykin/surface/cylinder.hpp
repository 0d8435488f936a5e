#pragma once

#include <cmath>

#include "spraykin/detail/require.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin {

/// A cylinder sprayed from outside. As in URDF, its axis is the part's z and its middle is the
/// part's origin.
///
/// Its coordinates are u, the distance round it from the part's +x towards +y, and v = z. Any u is
/// valid, and a hit gives one within ±π·radius. The surface goes on past both ends, where the gun
/// turns; `length` tells a raster what to coat.
class Cylinder {
 public:
  /// `pose` is the part's frame in the robot's base frame.
  Cylinder(double radius, double length, const Pose& pose = Pose::Identity())
      : radius_(radius), length_(length), pose_(pose) {
    detail::require_positive("radius", radius);
    detail::require_positive("length", length);
    detail::require_rigid("pose", pose);
  }

  [[nodiscard]] double radius() const noexcept { return radius_; }
  [[nodiscard]] double length() const noexcept { return length_; }
  [[nodiscard]] double circumference() const noexcept { return 2 * pi * radius_; }
  [[nodiscard]] const Pose& pose() const noexcept { return pose_; }

  [[nodiscard]] SurfacePoint at(const Eigen::Vector2d& coordinates) const noexcept {
    const double angle = coordinates.x() / radius_;
    return point(coordinates, std::cos(angle), std::sin(angle));
  }

  [[nodiscard]] RayHit intersect(const Eigen::Vector3d& origin,
                                 const Eigen::Vector3d& direction) const noexcept {
    const auto frame = detail::Frame::of(pose_);
    const detail::Triple3d from = frame.local(origin);
    const detail::Triple3d along = frame.unrotated(direction);
    const double outside = from.x * from.x + from.y * from.y - radius_ * radius_;
    const double approach = -(from.x * along.x + from.y * along.y);
    const double discriminant =
        approach * approach - (along.x * along.x + along.y * along.y) * outside;

    if (!(outside >= 0 && approach > 0 && discriminant >= 0)) return RayHit::miss();
    // The nearer root, in the form that does not cancel.
    const double distance = outside / (approach + std::sqrt(discriminant));
    const detail::Triple3d spot = from + distance * along;
    if (!is_finite(spot)) return RayHit::miss();
    const detail::Triple3d radial = detail::normalized({spot.x, spot.y, 0});
    const Eigen::Vector2d coordinates(radius_ * std::atan2(radial.y, radial.x), spot.z);
    return RayHit::crossing(distance, point(coordinates, radial.x, radial.y), direction);
  }

  /// a − b, the short way round.
  [[nodiscard]] Eigen::Vector2d difference(const Eigen::Vector2d& a,
                                           const Eigen::Vector2d& b) const noexcept {
    return {std::remainder(a.x() - b.x(), circumference()), a.y() - b.y()};
  }

 private:
  [[nodiscard]] SurfacePoint point(const Eigen::Vector2d& coordinates, double cosine,
                                   double sine) const noexcept {
    const auto [x, y, z, origin] = detail::Frame::of(pose_);
    const detail::Triple3d around = cosine * y - sine * x;
    const detail::Triple3d normal = cosine * x + sine * y;
    return {coordinates, (origin + radius_ * normal + coordinates.y() * z).vector(),
            normal.vector(), detail::tangents_of(around, z),
            detail::tangents_of(around / radius_, {0, 0, 0})};
  }

  double radius_;
  double length_;
  Pose pose_;
};

}  // namespace spraykin
