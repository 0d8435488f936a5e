#pragma once
/// A task that depends on the tool's pose alone has rows linear·v + angular·ω.

#include <optional>
#include <type_traits>

#include "spraykin/surface/surface_point.hpp"

namespace spraykin::detail {

struct Gradient {
  Triple3d linear, angular;
};

/// A task of the right size, whose rows are still to be set.
template <int Rows, class Scalar, int N>
SPRAYKIN_INLINE TaskValue<Scalar, Rows, N> blank_task(const ToolState<Scalar, N>& tool) noexcept {
  TaskValue<Scalar, Rows, N> task;
  task.jacobian.resize(Rows, tool.linear.cols());
  return task;
}

/// The task sees only relative motion, so a moving part counts as the tool moving the other way.
template <class Scalar, int Rows, int N>
SPRAYKIN_INLINE void set_row(TaskValue<Scalar, Rows, N>& task, int row, double value,
                             const Gradient& gradient, const ToolState<Scalar, N>& tool,
                             const std::optional<Twist>& part = std::nullopt) noexcept {
  const auto linear = Triple<Scalar>(gradient.linear);
  const auto angular = Triple<Scalar>(gradient.angular);
  task.value.coeffRef(row) = Scalar(value);
  const int count = int(tool.linear.cols());
  int j = 0;
  if constexpr (std::is_same_v<Scalar, double>) {
    const TriplePair linears = paired(linear, linear);
    const TriplePair angulars = paired(angular, angular);
    double* entries = task.jacobian.data() + std::ptrdiff_t(row) * count;
    for (; j + 1 < count; j += 2) {
      store_lanes(entries + j, dot(linears, load_columns(tool.linear, j)) +
                                   dot(angulars, load_columns(tool.angular, j)));
    }
  }
  for (; j < count; ++j) {
    task.jacobian.coeffRef(row, j) = dot(linear, Triple<Scalar>::column(tool.linear, j)) +
                                     dot(angular, Triple<Scalar>::column(tool.angular, j));
  }
  if (!part) return;
  task.drift.coeffRef(row) =
      -Scalar(dot(gradient.linear, part->at(Triple3d(tool.position).vector())) +
              dot(gradient.angular, part->angular));
}

/// a_des − a, with a_des = −normal.
template <class Tool>
SPRAYKIN_INLINE Triple3d axis_error(const Tool& tool, const RayHit& hit) noexcept {
  return -(Triple3d::column(tool.rotation, 2) + hit.point.normal);
}

/// The gradients of the hit's coordinates and distance.
///
/// The hit stays on the ray and on the tangent plane: t_u u̇ + t_v v̇ − a k̄̇ = v + k̄ ω × a. Cramer's
/// rule gives the three rates. The tangent plane makes no error here: this is the exact derivative.
struct HitGradients {
  Triple3d axis, arm;       ///< a; and k̄ a, from the nozzle to the hit.
  Triple3d u, v, distance;  ///< By the velocity v + ω × `arm` of the ray's end.

  template <class Tool>
  SPRAYKIN_INLINE HitGradients(const Tool& tool, const RayHit& hit) noexcept
      : axis(Triple3d::column(tool.rotation, 2)), arm(axis * hit.distance) {
    const Triple3d tu = Triple3d::column(hit.point.tangents, 0);
    const Triple3d tv = Triple3d::column(hit.point.tangents, 1);
    const Triple3d normal = cross(tu, tv);
    const double scale = -1 / dot(normal, axis);
    u = cross(axis, tv) * scale;
    v = cross(tu, axis) * scale;
    distance = normal * scale;
  }

  /// The gradient of w · (a_des − a) for a constant w. The normal turns as the hit moves, so the
  /// surface's curvature enters; without it the bound is missed on curved parts.
  [[nodiscard]] SPRAYKIN_INLINE Gradient axis_error(const RayHit& hit,
                                                    const Triple3d& w) const noexcept {
    const Triple3d linear = u * -dot(w, Triple3d::column(hit.point.normal_rate, 0)) -
                            v * dot(w, Triple3d::column(hit.point.normal_rate, 1));
    return {linear, cross(arm, linear) + cross(w, axis)};
  }

  /// Sets the Jacobian and the drift of the spray task, two columns at a time.
  template <class Scalar, int N>
  SPRAYKIN_INLINE void spray_jacobian(TaskValue<Scalar, 3, N>& task,
                                      const ToolState<Scalar, N>& tool,
                                      const std::optional<Twist>& part) const noexcept {
    const int count = int(tool.linear.cols());
    int j = 0;
    if constexpr (std::is_same_v<Scalar, double>) {
      for (; j + 1 < count; j += 2) {
        store_columns(task.jacobian, j,
                      rates(load_columns(tool.linear, j), load_columns(tool.angular, j)));
      }
    }
    for (; j < count; ++j) {
      rates(Triple<Scalar>::column(tool.linear, j), Triple<Scalar>::column(tool.angular, j))
          .to_column(task.jacobian, j);
    }
    if (!part) return;
    const Triple3d nozzle = part->at(Triple3d(tool.position).vector());
    Triple<Scalar>(-rates<double>(nozzle, part->angular)).to_column(task.drift, 0);
  }

  /// The three rates, for a tool that moves at `linear` and `angular`: one such pair, or two.
  template <class Part>
  [[nodiscard]] SPRAYKIN_INLINE Triple<Part> rates(const Triple<Part>& linear,
                                                   const Triple<Part>& angular) const noexcept {
    const auto spread = [](const Triple3d& t) {
      if constexpr (std::is_same_v<Part, Lanes>) {
        return paired(t, t);
      } else {
        return Triple<Part>(t);
      }
    };
    const Triple<Part> end = linear + cross(angular, spread(arm));
    return {dot(spread(u), end), dot(spread(v), end), dot(spread(distance), end)};
  }
};

}  // namespace spraykin::detail
