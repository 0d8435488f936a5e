#pragma once
/// What `Triple` is for three numbers, for the two coordinates of a surface.

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "spraykin/detail/triple.hpp"

namespace spraykin::detail {

struct Pair {
  double x, y;

  Pair() = default;
  SPRAYKIN_INLINE Pair(double a, double b) noexcept : x(a), y(b) {}
  SPRAYKIN_INLINE Pair(const Eigen::Vector2d& v) noexcept : x(v.coeff(0)), y(v.coeff(1)) {}

  [[nodiscard]] SPRAYKIN_INLINE Eigen::Vector2d vector() const noexcept { return {x, y}; }

  SPRAYKIN_INLINE friend Pair operator+(Pair a, Pair b) noexcept { return {a.x + b.x, a.y + b.y}; }
  SPRAYKIN_INLINE friend Pair operator-(Pair a, Pair b) noexcept { return {a.x - b.x, a.y - b.y}; }
  SPRAYKIN_INLINE friend Pair operator*(Pair a, double k) noexcept { return {a.x * k, a.y * k}; }
  SPRAYKIN_INLINE friend Pair operator*(double k, Pair a) noexcept { return a * k; }
  SPRAYKIN_INLINE friend Pair operator/(Pair a, double k) noexcept { return {a.x / k, a.y / k}; }
  /// Entry by entry.
  SPRAYKIN_INLINE friend Pair operator*(Pair a, Pair b) noexcept { return {a.x * b.x, a.y * b.y}; }
  SPRAYKIN_INLINE friend Pair operator/(Pair a, Pair b) noexcept { return {a.x / b.x, a.y / b.y}; }
  SPRAYKIN_INLINE friend double dot(Pair a, Pair b) noexcept { return a.x * b.x + a.y * b.y; }
  SPRAYKIN_INLINE void operator+=(Pair b) noexcept { *this = *this + b; }
};

SPRAYKIN_INLINE double squared_norm(Pair a) noexcept { return dot(a, a); }
inline double norm(Pair a) noexcept { return std::sqrt(dot(a, a)); }
inline bool is_finite(Pair a) noexcept { return std::isfinite(a.x) && std::isfinite(a.y); }

inline double largest(Pair a) noexcept { return std::max(a.x, a.y); }
inline Pair from_above(const Triple3d& a) noexcept { return {a.x, a.y}; }

inline Pair size_of(const Eigen::AlignedBox2d& box) noexcept { return Pair(box.max()) - box.min(); }

/// A surface's derivatives by its two coordinates.
using Tangents = Eigen::Matrix<double, 3, 2>;

/// The vector in space that a change of the coordinates makes.
SPRAYKIN_INLINE Triple3d lifted(const Tangents& tangents, Pair change) noexcept {
  return Triple3d::column(tangents, 0) * change.x + Triple3d::column(tangents, 1) * change.y;
}

SPRAYKIN_INLINE Tangents tangents_of(const Triple3d& first, const Triple3d& second) noexcept {
  Tangents result;
  first.to_column(result, 0);
  second.to_column(result, 1);
  return result;
}

}  // namespace spraykin::detail
