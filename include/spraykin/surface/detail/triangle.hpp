#pragma once
/// Distances to one triangle, which may have no area.

#include <algorithm>
#include <cmath>

#include "spraykin/types.hpp"

namespace spraykin::detail {

/// The squared distance from `point` to the segment from `start` to `start + step`.
inline double square_to_segment(const Eigen::Vector3d& point, const Eigen::Vector3d& start,
                                const Eigen::Vector3d& step) noexcept {
  const double square = step.squaredNorm();
  const double share = square > 0 ? std::clamp((point - start).dot(step) / square, 0.0, 1.0) : 0;
  return (start + share * step - point).squaredNorm();
}

struct Triangle {
  Eigen::Vector3d a, b, c;

  /// The multiple of `direction` at which the line crosses, from either side, or `unlimited`. The
  /// edges are a hair wide, so that no ray slips between two neighbours.
  [[nodiscard]] double crossing(const Eigen::Vector3d& origin,
                                const Eigen::Vector3d& direction) const noexcept {
    constexpr double hair = 1e-9;
    const Eigen::Vector3d ab = b - a;
    const Eigen::Vector3d ac = c - a;
    const Eigen::Vector3d normal = ab.cross(ac);
    const double descent = -normal.dot(direction);
    const double scale = ab.squaredNorm() * ac.squaredNorm() * direction.squaredNorm();
    if (!(descent * descent > 1e-24 * scale)) return unlimited;
    const Eigen::Vector3d from = origin - a;
    const Eigen::Vector3d moment = from.cross(direction);
    const double u = ac.dot(moment) / descent;
    const double v = -ab.dot(moment) / descent;
    return u >= -hair && v >= -hair && u + v <= 1 + hair ? from.dot(normal) / descent : unlimited;
  }

  [[nodiscard]] double square_to(const Eigen::Vector3d& point) const noexcept {
    const Eigen::Vector3d normal = (b - a).cross(c - a);
    const auto inside = [&](const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
      return (to - from).cross(point - from).dot(normal) > 0;
    };
    if (inside(a, b) && inside(b, c) && inside(c, a)) {
      const double height = normal.dot(point - a);
      return height * height / normal.squaredNorm();
    }
    return std::min({square_to_segment(point, a, b - a), square_to_segment(point, b, c - b),
                     square_to_segment(point, c, a - c)});
  }

  /// Unless the segment pierces the triangle, the nearest pair of points has an end of the
  /// segment, a corner, or the inside of both the segment and an edge.
  [[nodiscard]] double square_to(const Eigen::Vector3d& start,
                                 const Eigen::Vector3d& step) const noexcept {
    const double pierced = crossing(start, step);
    if (pierced >= 0 && pierced <= 1) return 0;
    const auto to_edge = [&](const Eigen::Vector3d& from, const Eigen::Vector3d& to) {
      const Eigen::Vector3d edge = to - from;
      const Eigen::Vector3d normal = step.cross(edge);
      const double share = (from - start).cross(step).dot(normal) / normal.squaredNorm();
      const double corner = square_to_segment(from, start, step);
      if (!(share > 0 && share < 1)) return corner;
      return std::min(corner, square_to_segment(from + share * edge, start, step));
    };
    return std::min({square_to(start), square_to(Eigen::Vector3d(start + step)), to_edge(a, b),
                     to_edge(b, c), to_edge(c, a)});
  }
};

}  // namespace spraykin::detail
