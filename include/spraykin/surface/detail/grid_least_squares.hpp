#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace spraykin::detail {

/// Least squares for a grid of unknowns, where each equation touches a block of at most 4 × 4.
/// Numbered along the grid's short side, the normal equations are a narrow band.
class GridLeastSquares {
 public:
  /// Weights on `size` neighbours in one direction.
  struct Stencil {
    std::array<double, 4> weights;
    int size;
  };

  GridLeastSquares(Eigen::Index rows, Eigen::Index columns)
      : rows_(rows),
        columns_(columns),
        row_stride_(rows <= columns ? 1 : columns),
        column_stride_(rows <= columns ? rows : 1),
        width_(3 * std::min(rows, columns) + 3),
        band_(Eigen::MatrixXd::Zero(width_ + 1, rows * columns)),
        right_(Eigen::VectorXd::Zero(rows * columns)) {}

  /// Adds weight · (Σ u[a] v[b] c(i + a, j + b) − target)², if that block lies on the grid.
  void add(Eigen::Index i, Eigen::Index j, const Stencil& u, const Stencil& v, double weight,
           double target = 0) noexcept {
    if (i + u.size > rows_ || j + v.size > columns_) return;
    const bool by_rows = row_stride_ == 1;
    const Stencil& slow = by_rows ? v : u;
    const Stencil& fast = by_rows ? u : v;
    std::array<Eigen::Index, 16> at{};
    std::array<double, 16> factor{};
    std::size_t count = 0;
    for (int a = 0; a < slow.size; ++a) {
      for (int b = 0; b < fast.size; ++b, ++count) {
        at[count] = i * row_stride_ + j * column_stride_ + a * std::min(rows_, columns_) + b;
        factor[count] = slow.weights[std::size_t(a)] * fast.weights[std::size_t(b)];
      }
    }
    for (std::size_t p = 0; p < count; ++p) {
      const double scaled = weight * factor[p];
      right_[at[p]] += scaled * target;
      double* diagonal = &band_(width_, at[p]);
      for (std::size_t q = 0; q <= p; ++q) diagonal[at[q] - at[p]] += scaled * factor[q];
    }
  }

  /// By Cholesky's method, in place: call it once.
  [[nodiscard]] Eigen::MatrixXd solve() {
    const Eigen::Index n = right_.size();
    // Row i of the lower triangle, from column `from` up to but without column `to`.
    const auto row = [&](Eigen::Index i, Eigen::Index from, Eigen::Index to) {
      return Eigen::Map<const Eigen::VectorXd>(&band_(width_ - i + from, i), to - from);
    };
    for (Eigen::Index i = 0; i < n; ++i) {
      const Eigen::Index from = std::max<Eigen::Index>(0, i - width_);
      for (Eigen::Index j = from; j <= i; ++j) {
        double& entry = band_(width_ - i + j, i);
        entry -= row(i, from, j).dot(row(j, from, j));
        entry = j < i ? entry / band_(width_, j) : std::sqrt(entry);
      }
      right_[i] =
          (right_[i] - row(i, from, i).dot(right_.segment(from, i - from))) / band_(width_, i);
    }
    for (Eigen::Index i = n - 1; i >= 0; --i) {
      const Eigen::Index from = std::max<Eigen::Index>(0, i - width_);
      const double value = right_[i] /= band_(width_, i);
      right_.segment(from, i - from) -= value * row(i, from, i);
    }
    Eigen::MatrixXd result(rows_, columns_);
    for (Eigen::Index j = 0; j < columns_; ++j) {
      for (Eigen::Index i = 0; i < rows_; ++i) {
        result(i, j) = right_[i * row_stride_ + j * column_stride_];
      }
    }
    return result;
  }

 private:
  Eigen::Index rows_, columns_;
  Eigen::Index row_stride_, column_stride_;
  Eigen::Index width_;
  Eigen::MatrixXd band_;  ///< Column i is row i of the lower triangle, with the diagonal last.
  Eigen::VectorXd right_;
};

}  // namespace spraykin::detail
