#pragma once
/// The tuned pseudo-inverse of the paper's modes.

#include <algorithm>
#include <array>

#include "spraykin/control/detail/orthogonal_rows.hpp"
#include "spraykin/control/pseudo_inverse.hpp"
#include "spraykin/detail/triple.hpp"

namespace spraykin::detail {

/// J† σ̇_ref for a stack of three to six rows.
template <int N>
class StackedClik {
 public:
  /// `reference` is σ̇_des + Λ σ̃.
  template <class Task>
  SPRAYKIN_INLINE void set(int i, const Task& task, int row, double reference) noexcept {
    rows_[i] = Row<N>(task.jacobian, row, int(task.jacobian.cols()));
    rates_[i] = reference - double(task.drift.coeff(row));
  }

  /// Mode 1. A closed loop waits for this, so it inverts J Jᵀ with one division.
  SPRAYKIN_INLINE Row<N> solve_three() noexcept {
    const Row<N>& a = rows_[0];
    const Row<N>& b = rows_[1];
    const Row<N>& c = rows_[2];
    const Triple<double> first{dot(a, a), dot(a, b), dot(a, c)};
    const Triple<double> second{first.y, dot(b, b), dot(b, c)};
    const Triple<double> third{first.z, second.z, dot(c, c)};
    adjugate_ = {cross(second, third), cross(third, first), cross(first, second)};
    scale_ = 1 / dot(first, adjugate_[0]);
    trace_ = (adjugate_[0].x + adjugate_[1].y + adjugate_[2].z) * scale_;
    // The second test catches a determinant that is nothing but rounding.
    if (!(regular(trace_) && scale_ * first.x * second.y * third.z < 1e9 && scale_ > 0)) {
      trace_ = unlimited;
      return solve(3);
    }
    three_ = mix(adjugate_times({rates_[0], rates_[1], rates_[2]}));
    three_.scale(scale_);
    return three_;
  }

  /// Mode 2, as a rank-one update after `solve_three`.
  SPRAYKIN_INLINE Row<N> solve_four() noexcept {
    const Row<N>& row = rows_[3];
    if (!regular(trace_)) return solve(4);
    const Triple<double> shares =
        adjugate_times({dot(rows_[0], row), dot(rows_[1], row), dot(rows_[2], row)}) * scale_;
    Row<N> across = row;
    across.add(mix(shares), -1);
    const double weight = 1 / dot(across, across);
    if (!regular(trace_ + (1 + dot(shares, shares)) * weight)) return solve(4);
    Row<N> x = three_;
    x.add(across, (rates_[3] - dot(row, three_)) * weight);
    return x;
  }

  /// The first `count` rows, damped near a singularity.
  Row<N> solve(int count) noexcept {
    Row<N> x(rows_[0].size());
    if (count < 3) return x;
    GramSchmidt<N, 6> basis;
    for (int i = 0; i < count; ++i) {
      basis.set(i, rows_[i], rates_[i]);
      basis.add_to(x, i);
    }
    return basis.regular(count, default_damping) ? x : solve_damped(count);
  }

  /// Whether damping has cost the spray task, in the first three rows, more than 1% of its speed.
  [[nodiscard]] bool singular() const noexcept { return singular_; }

 private:
  /// Of (J Jᵀ)⁻¹, which is Σ 1/σ².
  static bool regular(double trace) noexcept {
    return trace > 0 && trace < 1 / (default_damping * default_damping);
  }

  [[nodiscard]] SPRAYKIN_INLINE Triple<double> adjugate_times(
      const Triple<double>& v) const noexcept {
    return {dot(adjugate_[0], v), dot(adjugate_[1], v), dot(adjugate_[2], v)};
  }

  [[nodiscard]] SPRAYKIN_INLINE Row<N> mix(const Triple<double>& shares) const noexcept {
    Row<N> x = rows_[0];
    x.scale(shares.x);
    x.add(rows_[1], shares.y);
    x.add(rows_[2], shares.z);
    return x;
  }

  SPRAYKIN_COLD Row<N> solve_damped(int count) noexcept {
    std::array<Row<N>, 6> rows;
    std::array<double, 6> rates;
    std::copy_n(rows_.begin(), count, rows.begin());
    std::copy_n(rates_.begin(), count, rates.begin());
    rotate_orthogonal(rows.data(), rates.data(), count);
    constexpr double least = default_damping * default_damping;
    Row<N> x(rows[0].size());
    for (int i = 0; i < count; ++i) {
      const double squared = dot(rows[i], rows[i]);
      x.add(rows[i], rates[i] / std::max(squared, least));
    }
    const Triple<double> asked{rates_[0], rates_[1], rates_[2]};
    const Triple<double> missed =
        asked - Triple<double>{dot(rows_[0], x), dot(rows_[1], x), dot(rows_[2], x)};
    singular_ = singular_ || dot(missed, missed) > 1e-4 * dot(asked, asked) + 1e-8;
    return x;
  }

  std::array<Row<N>, 6> rows_;
  std::array<double, 6> rates_;
  std::array<Triple<double>, 3> adjugate_;  // Of J Jᵀ for the first three rows.
  double scale_ = 0;                        // 1 / its determinant.
  double trace_ = unlimited;
  Row<N> three_;
  bool singular_ = false;
};

}  // namespace spraykin::detail
