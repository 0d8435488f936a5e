#pragma once
/// The Moore-Penrose pseudo-inverse, and its damped form. Neither allocates.

#include "spraykin/control/detail/damped_inverse.hpp"

namespace spraykin {

/// The singular value below which the controllers damp a task, in task units per radian.
inline constexpr double default_damping = 0.02;

/// J† of (3) to (7), for a matrix of any shape and rank.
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
  if (!jacobian.allFinite()) return Result(Result::Constant(columns, rows, Scalar(std::nan(""))));
  return detail::damped_inverse<Scalar, m, n>(jacobian, damping);
}

}  // namespace spraykin
