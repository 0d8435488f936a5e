#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>

namespace spraykin::detail {

/// The four uniform cubic B-splines that are not zero at a place, with their derivatives.
struct CubicBasis {
  using Weights = std::array<double, 4>;

  /// `offset` is from the first knot, and within the `count` − 3 intervals of length `step`.
  CubicBasis(double offset, double step, Eigen::Index count) noexcept {
    const double k = 1 / step;
    first = std::clamp<Eigen::Index>(Eigen::Index(offset * k), 0, count - 4);
    const double t = offset * k - double(first);
    const double r = 1 - t;
    constexpr double sixth = 1.0 / 6;
    value = {(sixth * r) * (r * r), 4 * sixth + t * t * (t / 2 - 1),
             4 * sixth + r * r * (r / 2 - 1), (sixth * t) * (t * t)};
    slope = {-k / 2 * (r * r), k * t * (1.5 * t - 2), k * r * (2 - 1.5 * r), k / 2 * (t * t)};
    bend = {k * k * r, k * k * (3 * t - 2), k * k * (3 * r - 2), k * k * t};
  }

  static double apply(const Weights& w, const double* c) noexcept {
    return w[0] * c[0] + w[1] * c[1] + w[2] * c[2] + w[3] * c[3];
  }

  Eigen::Index first;  ///< The coefficient that the first weight belongs to.
  Weights value, slope, bend;
};

}  // namespace spraykin::detail
