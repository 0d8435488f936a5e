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
  Triple3d away;  ///< Unit.
};

inline Separation separation(const Triple3d& p, const HalfSpace& obstacle) noexcept {
  const Triple3d away = Triple3d(obstacle.normal) / norm(obstacle.normal);
  return {dot(away, p - obstacle.point), away};
}

/// At the very centre every way out is as good as any other.
inline Separation separation(const Triple3d& p, const Sphere& obstacle,
                             const Triple3d& from_centre = {0, 0, 1}) noexcept {
  const Triple3d offset = p - obstacle.centre;
  const double distance = norm(offset);
  return {distance - obstacle.radius, distance > 1e-12 ? offset / distance : from_centre};
}

inline Separation separation(const Triple3d& p, const Capsule& obstacle) noexcept {
  const Triple3d along = Triple3d(obstacle.to) - obstacle.from;
  if (squared_norm(along) == 0) return separation(p, Sphere{obstacle.from, obstacle.radius});
  const double share = std::clamp(dot(along, p - obstacle.from) / squared_norm(along), 0.0, 1.0);
  return separation(p, Sphere{(obstacle.from + share * along).vector(), obstacle.radius},
                    any_across(along));
}

}  // namespace detail

/// `Obstacle` is one of the three above. `velocity` is the obstacle's, if it moves.
template <class Scalar, int N, class Obstacle>
TaskValue<Scalar, 1, N> clearance_task(const TaskValue<Scalar, 3, N>& point,
                                       const Obstacle& obstacle,
                                       const Twist& velocity = {}) noexcept {
  using detail::Triple3d;
  const Triple3d p = point.value;
  const auto [distance, away] = detail::separation(p, obstacle);
  TaskValue<Scalar, 1, N> task;
  task.value[0] = Scalar(distance);
  task.drift[0] = Scalar(dot(away, Triple3d(point.drift) - velocity.at(p.vector())));
  task.jacobian.resize(1, point.jacobian.cols());
  for (int j = 0; j < point.jacobian.cols(); ++j) {
    task.jacobian(0, j) = Scalar(dot(away, Triple3d::column(point.jacobian, j)));
  }
  return task;
}

}  // namespace spraykin
