#pragma once
/// The Moore-Penrose pseudo-inverse, and its damped form. Neither allocates.

#include <algorithm>
#include <array>
#include <limits>

#include "spraykin/control/detail/orthogonal_rows.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// The singular value below which the controllers damp a task, in task units per radian.
inline constexpr double default_damping = 0.02;

/// J†, for a matrix of any shape and rank.
///
/// With `damping` λ > 0, a singular value σ < λ is inverted as σ/λ² in place of 1/σ. The result is
/// then continuous in J, never amplifies by more than 1/λ, and is exact away from a singularity.
///
/// A run-time size may be at most `max_joints`. A larger matrix gives an empty result, and one
/// that is not finite gives NaN.
template <class Derived>
auto pseudo_inverse(const Eigen::MatrixBase<Derived>& matrix, double damping = 0) noexcept {
  using Scalar = typename Derived::Scalar;
  constexpr int m = Derived::RowsAtCompileTime;
  constexpr int n = Derived::ColsAtCompileTime;
  using Result = Jacobian<Scalar, n, m>;
  const int rows = int(matrix.rows());
  const int columns = int(matrix.cols());
  if (rows > detail::capacity(m) || columns > detail::capacity(n) || matrix.size() == 0) {
    return Result(Result::Zero(std::max(n, 0), std::max(m, 0)));
  }
  const Jacobian<Scalar, m, n> jacobian = matrix;
  if (!jacobian.allFinite()) {
    return Result(Result::Constant(columns, rows, std::numeric_limits<Scalar>::quiet_NaN()));
  }

  std::array<detail::Row<n>, detail::capacity(m)> scaled;   // σᵢ vᵢ
  std::array<Vector<double, m>, detail::capacity(m)> left;  // uᵢ
  for (int i = 0; i < rows; ++i) {
    scaled[i] = detail::Row<n>(jacobian, i, columns);
    left[i] = Vector<double, m>::Unit(rows, i);
  }
  detail::rotate_orthogonal(scaled.data(), left.data(), rows);

  const double rounding = 4.0 * std::max(rows, columns) * std::numeric_limits<Scalar>::epsilon() *
                          double(jacobian.norm());
  Result result = Result::Zero(columns, rows);
  for (int i = 0; i < rows; ++i) {
    const double squared = dot(scaled[i], scaled[i]);
    if (squared <= rounding * rounding) continue;
    const double weight = 1 / std::max(squared, damping * damping);
    for (int j = 0; j < columns; ++j) {
      for (int k = 0; k < rows; ++k) result(j, k) += Scalar(scaled[i][j] * weight * left[i][k]);
    }
  }
  return result;
}

}  // namespace spraykin
