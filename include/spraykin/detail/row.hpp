#pragma once
/// A short vector of doubles for the solvers' inner loops. Beside Eigen's, it is as fast with a
/// run-time size as with a fixed one, and adds little to a user's compile time.

#include <algorithm>
#include <array>

#include "spraykin/detail/lanes.hpp"
#include "spraykin/types.hpp"

namespace spraykin::detail {

/// With `Size = dynamic` it holds up to `max_joints + 1` entries. An odd size is padded with a
/// zero.
template <int Size>
class Row {
 public:
  static constexpr int room = Size == dynamic ? max_joints + 1 : Size;

  /// Holds nothing until it is assigned.
  Row() noexcept {}  // NOLINT(modernize-use-equals-default): `Row{}` must not clear it either.

  /// Zeros.
  SPRAYKIN_INLINE explicit Row(int size) noexcept : values_{}, size_(size) {}

  /// The entries of an Eigen vector, then zeros up to `size`.
  template <class Values, class = typename Values::Scalar>
  SPRAYKIN_INLINE Row(const Values& values, int size) noexcept : size_(size) {
    fill(int(values.size()), [&](int i) { return double(values.coeff(i)); });
  }

  /// The same for one row of a matrix.
  template <class Matrix>
  SPRAYKIN_INLINE Row(const Matrix& matrix, int row, int size) noexcept : size_(size) {
    fill(int(matrix.cols()), [&](int i) { return double(matrix.coeff(row, i)); });
  }

  /// The same for another row, which may be longer.
  template <int Other>
  SPRAYKIN_INLINE Row(const Row<Other>& other, int size) noexcept : size_(size) {
    fill(std::min(other.size(), this->size()), [&](int i) { return other[i]; });
  }

  [[nodiscard]] SPRAYKIN_INLINE int size() const noexcept { return Size == dynamic ? size_ : Size; }
  SPRAYKIN_INLINE double& operator[](int i) noexcept { return values_[i]; }
  SPRAYKIN_INLINE double operator[](int i) const noexcept { return values_[i]; }

  /// The first `count` entries.
  template <class Scalar, int N>
  [[nodiscard]] SPRAYKIN_INLINE Vector<Scalar, N> head(int count) const noexcept {
    Vector<Scalar, N> result;
    result.resize(count);
    constexpr int most = capacity(N);
    SPRAYKIN_UNROLL
    for (int i = 0; i < most; ++i) {
      if (N == dynamic && i >= count) break;
      result.coeffRef(i) = Scalar(values_[i]);
    }
    return result;
  }

  /// *this += k × other.
  SPRAYKIN_INLINE void add(const Row& other, double k) noexcept {
    const int count = size();
    SPRAYKIN_UNROLL
    for (int i = 0; i < room; i += 2) {
      if (i >= count) break;
      store_lanes(&values_[i], load_lanes(&values_[i]) + load_lanes(&other.values_[i]) * k);
    }
  }

  SPRAYKIN_INLINE void scale(double k) noexcept {
    const int count = size();
    SPRAYKIN_UNROLL
    for (int i = 0; i < room; i += 2) {
      if (i >= count) break;
      store_lanes(&values_[i], load_lanes(&values_[i]) * k);
    }
  }

  friend Row operator+(Row a, const Row& b) noexcept {
    a.add(b, 1);
    return a;
  }

  friend Row operator*(Row a, double k) noexcept {
    a.scale(k);
    return a;
  }

  SPRAYKIN_INLINE friend double dot(const Row& a, const Row& b) noexcept {
    const int count = a.size();
    Lanes sum = load_lanes(&a.values_[0]) * load_lanes(&b.values_[0]);
    SPRAYKIN_UNROLL
    for (int i = 2; i < room; i += 2) {
      if (i >= count) break;
      sum = sum + load_lanes(&a.values_[i]) * load_lanes(&b.values_[i]);
    }
    return sum[0] + sum[1];
  }

  /// Whether no entry of `a` is larger in size than that of `bound`. False for NaN.
  SPRAYKIN_INLINE friend bool within(const Row& a, const Row& bound) noexcept {
    const int count = a.size();
    auto kept = lanes_within(load_lanes(&a.values_[0]), load_lanes(&bound.values_[0]));
    SPRAYKIN_UNROLL
    for (int i = 2; i < room; i += 2) {
      if (i >= count) break;
      kept &= lanes_within(load_lanes(&a.values_[i]), load_lanes(&bound.values_[i]));
    }
    return both(kept);
  }

 private:
  template <class Read>
  SPRAYKIN_INLINE void fill(int given, const Read& read) noexcept {
    SPRAYKIN_UNROLL
    for (int i = 0; i < room; i += 2) {
      if (i > 0 && i >= size()) break;  // `dot` always reads the first pair.
      store_lanes(&values_[i], Lanes{i < given ? read(i) : 0.0, i + 1 < given ? read(i + 1) : 0.0});
    }
  }

  alignas(16) std::array<double, std::size_t(room + 1) / 2 * 2> values_;
  int size_;
};

}  // namespace spraykin::detail
