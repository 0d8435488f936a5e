#pragma once
/// Three numbers worked on side by side. At -O2, Eigen's 3-vectors and 3×3 products leave calls
/// and spills in the forward pass and cost about twice as much.

#include <Eigen/Core>

#include "spraykin/detail/lanes.hpp"

namespace spraykin::detail {

template <class Scalar>
struct Triple {
  Scalar x, y, z;

  template <class Derived>
  SPRAYKIN_INLINE static Triple from(const Eigen::MatrixBase<Derived>& v) noexcept {
    return {Scalar(v.coeff(0)), Scalar(v.coeff(1)), Scalar(v.coeff(2))};
  }

  template <class Matrix>
  SPRAYKIN_INLINE static Triple column(const Matrix& m, Eigen::Index j) noexcept {
    return {Scalar(m.coeff(0, j)), Scalar(m.coeff(1, j)), Scalar(m.coeff(2, j))};
  }

  template <class Matrix>
  SPRAYKIN_INLINE void to_column(Matrix& m, Eigen::Index j) const noexcept {
    m.coeffRef(0, j) = x;
    m.coeffRef(1, j) = y;
    m.coeffRef(2, j) = z;
  }

  [[nodiscard]] SPRAYKIN_INLINE Eigen::Matrix<Scalar, 3, 1> vector() const noexcept {
    return {x, y, z};
  }

  SPRAYKIN_INLINE friend Triple operator+(const Triple& a, const Triple& b) noexcept {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  SPRAYKIN_INLINE friend Triple operator-(const Triple& a, const Triple& b) noexcept {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  SPRAYKIN_INLINE friend Triple operator*(const Triple& a, Scalar k) noexcept {
    return {a.x * k, a.y * k, a.z * k};
  }
  SPRAYKIN_INLINE friend Scalar dot(const Triple& a, const Triple& b) noexcept {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }
  SPRAYKIN_INLINE friend Triple cross(const Triple& a, const Triple& b) noexcept {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
};

/// Two triples side by side, as for two neighbouring joints.
using TriplePair = Triple<Lanes>;

SPRAYKIN_INLINE TriplePair paired(const Triple<double>& a, const Triple<double>& b) noexcept {
  return {Lanes{a.x, b.x}, Lanes{a.y, b.y}, Lanes{a.z, b.z}};
}

/// Columns j and j + 1 of a row-major matrix.
template <class Matrix>
SPRAYKIN_INLINE TriplePair load_columns(const Matrix& m, int j) noexcept {
  const double* first = m.data() + j;
  return {load_lanes(first), load_lanes(first + m.cols()), load_lanes(first + 2 * m.cols())};
}

template <class Matrix>
SPRAYKIN_INLINE void store_columns(Matrix& m, int j, const TriplePair& pair) noexcept {
  double* first = m.data() + j;
  const Eigen::Index stride = m.cols();
  store_lanes(first, pair.x);
  store_lanes(first + stride, pair.y);
  store_lanes(first + 2 * stride, pair.z);
}

}  // namespace spraykin::detail
