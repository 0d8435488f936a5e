#pragma once
/// Symmetric, positive-definite, banded equations. Their cost grows linearly with their number.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "spraykin/detail/lanes.hpp"

namespace spraykin::detail {

class BandSystem {
 public:
  /// Entries more than `width` from the diagonal are zero.
  BandSystem(Eigen::Index size, Eigen::Index width)
      : width_(width), band_(std::size_t((width + 1) * size)), right_(std::size_t(size)) {}

  /// For `column` ≤ `row`. The entries of a row lie next to each other.
  double& entry(Eigen::Index row, Eigen::Index column) noexcept {
    return band_[std::size_t((row + 1) * width_ + column)];
  }
  double& right(Eigen::Index row) noexcept { return right_[std::size_t(row)]; }

  /// Adds weight · v vᵀ to the matrix and pull · v to the right side, for the v that has these
  /// `count` values from entry `first` on.
  void add(Eigen::Index first, const double* values, int count, double weight,
           double pull) noexcept {
    for (int i = 0; i < count; ++i) {
      right(first + i) += pull * values[i];
      const double scaled = weight * values[i];
      double* row = &entry(first + i, first);
      int j = 0;
      for (; j < i; j += 2) {
        store_lanes(row + j, load_lanes(row + j) + load_lanes(values + j) * scaled);
      }
      if (j == i) row[j] += values[j] * scaled;
    }
  }

  /// By Cholesky's method, in place: call it once. NaN if the matrix is not positive definite.
  const std::vector<double>& solve() noexcept {
    const auto n = Eigen::Index(right_.size());
    for (Eigen::Index i = 0; i < n; ++i) {
      const Eigen::Index from = std::max<Eigen::Index>(0, i - width_);
      // The diagonal holds the factor's reciprocal.
      for (Eigen::Index j = from; j <= i; ++j) {
        const double rest = entry(i, j) - dot(&entry(i, from), &entry(j, from), j - from);
        entry(i, j) = j < i ? rest * entry(j, j) : 1 / std::sqrt(rest);
      }
      right(i) = (right(i) - dot(&entry(i, from), &right(from), i - from)) * entry(i, i);
    }
    for (Eigen::Index i = n - 1; i >= 0; --i) {
      const double value = right(i) *= entry(i, i);
      for (Eigen::Index j = std::max<Eigen::Index>(0, i - width_); j < i; ++j) {
        right(j) -= value * entry(i, j);
      }
    }
    return right_;
  }

 private:
  static double dot(const double* a, const double* b, Eigen::Index count) noexcept {
    Lanes even{0, 0};
    Lanes odd{0, 0};
    Eigen::Index i = 0;
    for (; i + 4 <= count; i += 4) {
      even = even + load_lanes(a + i) * load_lanes(b + i);
      odd = odd + load_lanes(a + i + 2) * load_lanes(b + i + 2);
    }
    double sum = (even + odd)[0] + (even + odd)[1];
    for (; i < count; ++i) sum += a[i] * b[i];
    return sum;
  }

  Eigen::Index width_;
  std::vector<double> band_;  // The rows of the lower triangle, each with its diagonal last.
  std::vector<double> right_;
};

}  // namespace spraykin::detail
