#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

namespace spraykin::detail {

/// A table of numbers, in which those of a column lie next to each other.
class Grid {
 public:
  Grid() = default;
  Grid(Eigen::Index rows, Eigen::Index columns, double value = 0)
      : rows_(rows), columns_(columns), values_(std::size_t(rows * columns), value) {}

  [[nodiscard]] Eigen::Index rows() const noexcept { return rows_; }
  [[nodiscard]] Eigen::Index columns() const noexcept { return columns_; }
  double& operator()(Eigen::Index i, Eigen::Index j) noexcept {
    return values_[std::size_t(j * rows_ + i)];
  }
  const double& operator()(Eigen::Index i, Eigen::Index j) const noexcept {
    return values_[std::size_t(j * rows_ + i)];
  }

  [[nodiscard]] Grid transposed() const {
    Grid result(columns_, rows_);
    for (Eigen::Index j = 0; j < columns_; ++j) {
      for (Eigen::Index i = 0; i < rows_; ++i) result(j, i) = (*this)(i, j);
    }
    return result;
  }

 private:
  Eigen::Index rows_ = 0;
  Eigen::Index columns_ = 0;
  std::vector<double> values_;
};

}  // namespace spraykin::detail
