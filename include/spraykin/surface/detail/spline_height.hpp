#pragma once
/// A bicubic B-spline as the function of a `HeightField`.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>

#include "spraykin/detail/lanes.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/surface/detail/cubic_basis.hpp"
#include "spraykin/surface/height.hpp"

namespace spraykin::detail {

/// A plane plus a uniform bicubic B-spline, with continuous curvature at every x and y. Past its
/// knots the spline keeps its slope at first, and then levels off to run parallel to the plane.
/// Copies share the coefficients.
class SplineHeight {
 public:
  struct Layout {
    Eigen::Vector2d origin{0, 0};    ///< The first knot, m.
    double step = 1;                 ///< Between knots, m.
    Eigen::Vector3d plane{0, 0, 0};  ///< Slope in x, slope in y, and height at `origin`.
    double fade = 1;                 ///< m. The distance over which the spline levels off.
  };

  /// Entry (i, j) belongs to the knot at origin + step · (i − 1, j − 1). The outermost entries are
  /// replaced by those that leave no curvature across the border.
  template <class = void>
  SplineHeight(const Layout& layout, const Eigen::MatrixXd& coefficients) : layout_(layout) {
    require_finite("origin", layout.origin);
    require_positive("step", layout.step);
    require_finite("plane", layout.plane);
    require_positive("fade", layout.fade);
    require_finite("coefficients", coefficients);
    const Eigen::Index fewest = std::min(coefficients.rows(), coefficients.cols());
    require(fewest >= 4, "the number of coefficients each way", double(fewest), "at least 4");
    auto own = std::make_shared<Eigen::MatrixXd>(coefficients);
    Eigen::MatrixXd& c = *own;
    for (int side = 0; side < 2; ++side) {
      const Eigen::Index last = c.rows() - 1;
      c.row(0) = 2 * c.row(1) - c.row(2);
      c.row(last) = 2 * c.row(last - 1) - c.row(last - 2);
      c.transposeInPlace();
    }
    coefficients_ = own;
  }

  [[nodiscard]] Height operator()(double x, double y) const noexcept {
    const Eigen::MatrixXd& c = *coefficients_;
    x -= layout_.origin.x();
    y -= layout_.origin.y();
    const CubicBasis u = basis(x, c.rows());
    const CubicBasis v = basis(y, c.cols());
    const Eigen::Vector3d& plane = layout_.plane;
    const Height h{plane.x() * x + plane.y() * y + plane.z(), plane.x(), plane.y()};
    // First across the four columns, two rows at a time; then down what that leaves.
    using Column = std::array<Lanes, 2>;
    const double* corner = &c(u.first, v.first);
    const Eigen::Index stride = c.rows();
    const auto across = [&](const std::array<double, 4>& w) {
      const auto half = [&](const double* p) {
        return (load_lanes(p) * w[0] + load_lanes(p + stride) * w[1]) +
               (load_lanes(p + 2 * stride) * w[2] + load_lanes(p + 3 * stride) * w[3]);
      };
      return Column{half(corner), half(corner + 2)};
    };
    const auto down = [](const std::array<double, 4>& w, const Column& column) {
      const Lanes sum = Lanes{w[0], w[1]} * column[0] + Lanes{w[2], w[3]} * column[1];
      return sum[0] + sum[1];
    };
    const Column value = across(v.value);
    const Column slope = across(v.slope);
    return {h.z + down(u.value, value), h.dx + down(u.slope, value), h.dy + down(u.value, slope),
            down(u.bend, value),        down(u.slope, slope),        down(u.value, across(v.bend))};
  }

  /// A bound on the second derivative in any direction, anywhere: a spline's derivatives lie
  /// between the differences of its coefficients.
  template <class = void>
  [[nodiscard]] double max_curvature() const {
    const double beyond = layout_.fade / layout_.step;
    double along = 0;
    double twist = 0;
    Eigen::MatrixXd c = *coefficients_;
    for (int side = 0; side < 2; ++side) {
      const Eigen::Index n = c.rows();
      const Eigen::Index m = c.cols();
      // The largest of `d`, also as far as its linear continuation goes.
      const auto largest = [&](const Eigen::MatrixXd& d) {
        return std::max(
            {d.cwiseAbs().maxCoeff(),
             (d.col(1) + beyond * (d.col(0) - d.col(1))).cwiseAbs().maxCoeff(),
             (d.col(m - 2) + beyond * (d.col(m - 1) - d.col(m - 2))).cwiseAbs().maxCoeff()});
      };
      const Eigen::MatrixXd first = c.bottomRows(n - 1) - c.topRows(n - 1);
      along = std::max({along, largest(first.bottomRows(n - 2) - first.topRows(n - 2)),
                        largest(first) / beyond});
      twist = (first.rightCols(m - 1) - first.leftCols(m - 1)).cwiseAbs().maxCoeff();
      c.transposeInPlace();
    }
    return (along + twist) / (layout_.step * layout_.step);
  }

 private:
  [[nodiscard]] SPRAYKIN_INLINE CubicBasis basis(double offset, Eigen::Index count) const noexcept {
    const double end = double(count - 3) * layout_.step;
    const double inside = offset > 0 ? std::min(offset, end) : 0;
    CubicBasis b(inside, layout_.step, count);
    if (inside == offset) return b;
    const double level = std::tanh((offset - inside) / layout_.fade);
    const double rate = 1 - level * level;
    for (std::size_t i = 0; i < 4; ++i) {
      b.value[i] += b.slope[i] * layout_.fade * level;
      b.bend[i] = b.slope[i] * -2 * level * rate / layout_.fade;
      b.slope[i] *= rate;
    }
    return b;
  }

  Layout layout_;
  std::shared_ptr<const Eigen::MatrixXd> coefficients_;
};

}  // namespace spraykin::detail
