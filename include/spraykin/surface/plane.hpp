#pragma once

#include "spraykin/detail/require.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin {

/// The plane z = `height` of the part's frame, sprayed from +z. Its coordinates are x and y.
class Plane {
 public:
  /// `pose` is the part's frame in the robot's base frame; turn it to make a wall or a ceiling.
  explicit Plane(double height, const Pose& pose = Pose::Identity())
      : frame_(detail::Frame::of(pose)) {
    detail::require_finite("height", height);
    detail::require_rigid("pose", pose);
    frame_.origin += frame_.z * height;
  }

  [[nodiscard]] SurfacePoint at(const Eigen::Vector2d& coordinates) const noexcept {
    const detail::Pair place = coordinates;
    return point(place, frame_.global({place.x, place.y, 0}));
  }

  [[nodiscard]] SPRAYKIN_INLINE RayHit intersect(const Eigen::Vector3d& origin,
                                                 const Eigen::Vector3d& direction) const noexcept {
    const detail::Triple3d from = origin - frame_.origin;
    const detail::Triple3d along = direction;
    const double descent = -dot(frame_.z, along);
    const double distance = dot(frame_.z, from) / descent;
    if (!(descent > 0 && distance >= 0 && distance < unlimited)) return RayHit::miss();
    const detail::Triple3d spot = from + along * distance;
    return RayHit::crossing(distance,
                            point({dot(spot, frame_.x), dot(spot, frame_.y)}, spot + frame_.origin),
                            direction);
  }

 private:
  [[nodiscard]] SPRAYKIN_INLINE SurfacePoint
  point(detail::Pair place, const detail::Triple3d& position) const noexcept {
    return {place.vector(), position.vector(), frame_.z.vector(),
            detail::tangents_of(frame_.x, frame_.y), detail::tangents_of({0, 0, 0}, {0, 0, 0})};
  }

  detail::Frame frame_;
};

}  // namespace spraykin
