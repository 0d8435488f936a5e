#pragma once
/// The distance of a point on the arm from an obstacle, in m; negative inside it.
///
/// The point is `position_task(tool)` or `chain.link_point(state, link, offset)`. To give it a
/// thickness, keep the clearance above that radius.

#include <algorithm>

#include "spraykin/types.hpp"

namespace spraykin {

/// Everything behind a plane.
struct HalfSpace {
  Eigen::Vector3d point;   ///< On the plane.
  Eigen::Vector3d normal;  ///< Towards the free side; any length but 0.
};

struct Sphere {
  Eigen::Vector3d centre;
  double radius;
};

/// Everything within `radius` of the line from `from` to `to`.
struct Capsule {
  Eigen::Vector3d from, to;
  double radius;
};

namespace detail {

struct Separation {
  double distance;
  Eigen::Vector3d away;  ///< Unit.
};

inline Separation separation(const Eigen::Vector3d& p, const HalfSpace& obstacle) noexcept {
  const Eigen::Vector3d away = obstacle.normal / obstacle.normal.norm();
  return {away.dot(p - obstacle.point), away};
}

/// At the very centre every way out is as good as any other.
inline Separation separation(
    const Eigen::Vector3d& p, const Sphere& obstacle,
    const Eigen::Vector3d& from_centre = Eigen::Vector3d::UnitZ()) noexcept {
  const Eigen::Vector3d offset = p - obstacle.centre;
  const double distance = offset.norm();
  return {distance - obstacle.radius, distance > 1e-12 ? offset / distance : from_centre};
}

inline Separation separation(const Eigen::Vector3d& p, const Capsule& obstacle) noexcept {
  const Eigen::Vector3d along = obstacle.to - obstacle.from;
  if (along.squaredNorm() == 0) return separation(p, Sphere{obstacle.from, obstacle.radius});
  const double share = std::clamp(along.dot(p - obstacle.from) / along.squaredNorm(), 0.0, 1.0);
  return separation(p, Sphere{obstacle.from + share * along, obstacle.radius},
                    along.unitOrthogonal());
}

}  // namespace detail

/// `Obstacle` is one of the three above. `velocity` is the obstacle's, if it moves.
template <class Scalar, int N, class Obstacle>
TaskValue<Scalar, 1, N> clearance_task(const TaskValue<Scalar, 3, N>& point,
                                       const Obstacle& obstacle,
                                       const Twist& velocity = {}) noexcept {
  const Eigen::Vector3d p = point.value.template cast<double>();
  const auto [distance, away] = detail::separation(p, obstacle);
  return {
      Vector<Scalar, 1>(Scalar(distance)),
      away.template cast<Scalar>().transpose().lazyProduct(point.jacobian),
      Vector<Scalar, 1>(Scalar(away.dot(point.drift.template cast<double>() - velocity.at(p))))};
}

}  // namespace spraykin
