#pragma once

#include <cmath>

#include "spraykin/detail/require.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin {

/// The plane z = `height` of the part's frame, sprayed from +z. Its coordinates are x and y.
class Plane {
 public:
  /// `pose` is the part's frame in the robot's base frame; turn it to make a wall or a ceiling.
  explicit Plane(double height, const Pose& pose = Pose::Identity())
      : origin_{Eigen::Vector2d::Zero(), pose * Eigen::Vector3d(0, 0, height), pose.linear().col(2),
                pose.linear().leftCols<2>(), Eigen::Matrix<double, 3, 2>::Zero()} {
    detail::require_finite("height", height);
    detail::require_rigid("pose", pose);
  }

  [[nodiscard]] SurfacePoint at(const Eigen::Vector2d& coordinates) const noexcept {
    return {coordinates, origin_.position + origin_.tangents * coordinates, origin_.normal,
            origin_.tangents, origin_.normal_rate};
  }

  [[nodiscard]] SPRAYKIN_INLINE RayHit intersect(const Eigen::Vector3d& origin,
                                                 const Eigen::Vector3d& direction) const noexcept {
    using Triple = detail::Triple<double>;
    const Triple normal = Triple::from(origin_.normal);
    const Triple from = Triple::from(origin) - Triple::from(origin_.position);
    const Triple along = Triple::from(direction);
    const double descent = -dot(normal, along);
    const double distance = dot(normal, from) / descent;
    if (!(descent > 0 && distance >= 0 && distance < unlimited)) return RayHit::miss();
    const Triple spot = from + along * distance;
    return RayHit::crossing(distance,
                            {{dot(spot, Triple::column(origin_.tangents, 0)),
                              dot(spot, Triple::column(origin_.tangents, 1))},
                             (spot + Triple::from(origin_.position)).vector(),
                             origin_.normal,
                             origin_.tangents,
                             origin_.normal_rate},
                            direction);
  }

 private:
  SurfacePoint origin_;
};

}  // namespace spraykin
