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
    const Eigen::Vector3d from = pose_.linear().transpose() * (origin - pose_.translation());
    const Eigen::Vector3d along = pose_.linear().transpose() * direction;
    const double outside = from.head<2>().squaredNorm() - radius_ * radius_;
    const double approach = -from.head<2>().dot(along.head<2>());
    const double discriminant = approach * approach - along.head<2>().squaredNorm() * outside;
    if (!(outside >= 0 && approach > 0 && discriminant >= 0)) return RayHit::miss();
    // The nearer root, in the form that does not cancel.
    const double distance = outside / (approach + std::sqrt(discriminant));
    const Eigen::Vector3d spot = from + distance * along;
    if (!spot.allFinite()) return RayHit::miss();
    const Eigen::Vector2d radial = spot.head<2>().normalized();
    const Eigen::Vector2d coordinates(radius_ * std::atan2(radial.y(), radial.x()), spot.z());
    return RayHit::crossing(distance, point(coordinates, radial.x(), radial.y()), direction);
  }

  /// a − b, the short way round.
  [[nodiscard]] Eigen::Vector2d difference(const Eigen::Vector2d& a,
                                           const Eigen::Vector2d& b) const noexcept {
    return {std::remainder(a.x() - b.x(), circumference()), a.y() - b.y()};
  }

 private:
  [[nodiscard]] SurfacePoint point(const Eigen::Vector2d& coordinates, double cosine,
                                   double sine) const noexcept {
    const auto axes = pose_.linear();
    const Eigen::Vector3d around = cosine * axes.col(1) - sine * axes.col(0);
    SurfacePoint result;
    result.coordinates = coordinates;
    result.normal = cosine * axes.col(0) + sine * axes.col(1);
    result.position = pose_.translation() + radius_ * result.normal + coordinates.y() * axes.col(2);
    result.tangents.col(0) = around;
    result.tangents.col(1) = axes.col(2);
    result.normal_rate.col(0) = around / radius_;
    result.normal_rate.col(1).setZero();
    return result;
  }

  double radius_;
  double length_;
  Pose pose_;
};

}  // namespace spraykin
