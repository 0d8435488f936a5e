#pragma once
/// Fits a spline h to a depth map z. With ℓ the smoothing length, it minimises
///
///     ∫ w (h − z)²  +  ℓ⁶ ∫ |∇³h|²  +  ℓ⁴ ∫ stiffness |∇²h|²
///
/// The middle term removes detail, but leaves steady curvature alone right up to the edge. The
/// last eases hollows that are too tight, and a like term straightens the surface beyond the part.
/// The weight w falls for points far from the previous round's fit.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "spraykin/detail/median.hpp"
#include "spraykin/surface/detail/cubic_basis.hpp"
#include "spraykin/surface/detail/depth_map.hpp"
#include "spraykin/surface/detail/grid_least_squares.hpp"
#include "spraykin/surface/detail/spline_height.hpp"

namespace spraykin::detail {

/// The larger principal curvature, 1/m: positive in a hollow.
inline double hollowness(const Height& h) noexcept {
  const double g = 1 + h.dx * h.dx + h.dy * h.dy;
  const double gauss = (h.dxx * h.dyy - h.dxy * h.dxy) / (g * g);
  const double mean =
      ((1 + h.dy * h.dy) * h.dxx - 2 * h.dx * h.dy * h.dxy + (1 + h.dx * h.dx) * h.dyy) /
      (2 * g * std::sqrt(g));
  return mean + std::sqrt(std::max(0.0, mean * mean - gauss));
}

/// From a point to the tangent plane of `spline` straight above or below it.
inline double gap_to(const SplineHeight& spline, const Triple3d& point) noexcept {
  const Height h = spline(point.x, point.y);
  return std::abs(point.z - h.z) / std::sqrt(1 + h.dx * h.dx + h.dy * h.dy);
}

class SplineFitter {
 public:
  /// `map` has at least one cell of kind `face`, and outlives the fitter.
  SplineFitter(const DepthMap& map, double fan_width, double standoff, double easing)
      : map_(map), fan_(fan_width), standoff_(standoff), easing_(easing), length_(fan_width / 8) {
    lay_out();
    gather([](const Triple3d&) { return 1.0; });
    fit_plane();
    find_outward();
    stiffness_ = Grid(rows_, columns_);
  }

  [[nodiscard]] SplineHeight fit() {
    constexpr int robust_rounds = 3;
    constexpr int hollow_rounds = 12;
    SplineHeight spline = solve();
    for (int round = 0; round < robust_rounds && discount_outliers(spline); ++round) {
      spline = solve();
    }
    for (int round = 0; round < hollow_rounds && stiffen_hollows(spline); ++round) spline = solve();
    return spline;
  }

 private:
  /// The weighted mean of the cells in a ninth of a knot cell.
  struct Sample {
    Triple3d point{0, 0, 0};  ///< x and y are from the first knot.
    double weight = 0;        ///< m²
  };

  /// With no tie at round sizes.
  static Pair rounded_up(Pair count, double least = 0) noexcept {
    return {std::max(std::ceil(count.x - 0.123), least),
            std::max(std::ceil(count.y - 0.123), least)};
  }

  /// The knots reach past the part, to where the gun turns. On a very large part they move apart,
  /// to bound the solver's work.
  void lay_out() {
    constexpr double most_work = 1e8;
    Pair cells{};
    for (layout_.step = 1.2 * length_;; layout_.step *= 1.05) {
      const double margin = std::max(1.25 * fan_, 3 * layout_.step);
      cells = rounded_up((map_.size() + Pair(2, 2) * margin) / layout_.step);
      const double narrow = std::min(cells.x, cells.y) + 3;
      if ((cells.x + 3) * (cells.y + 3) * std::max(narrow * narrow, 2e3) <= most_work) break;
    }
    length_ = std::max(length_, layout_.step / 2);
    layout_.origin = map_.corner() + (map_.size() - cells * layout_.step) / 2;

    layout_.fade = 2 * std::max(fan_, standoff_);
    rows_ = Eigen::Index(cells.x) + 3;
    columns_ = Eigen::Index(cells.y) + 3;
  }

  template <class Trust>
  void gather(const Trust& trust) {
    // A part smaller than the knots still needs enough samples to show its slope.
    const Pair bins = rounded_up(3 * map_.size() / layout_.step, 8);
    samples_.assign(std::size_t(bins.x * bins.y), {});

    map_.for_each([&](const DepthMap::Cell& cell, const Triple3d& point) {
      if (cell.kind != DepthMap::Kind::face) return;
      const Pair bin = (from_above(point) - map_.corner()) / map_.size() * bins + Pair(1e-6, 1e-6);
      Sample& sample = samples_[std::size_t(std::floor(bin.y) * bins.x + bin.x)];
      const double weight =
          map_.step().x * map_.step().y * cell.cosine * cell.cosine * trust(point);
      sample.point += weight * point;
      sample.weight += weight;
    });
    samples_.erase(std::remove_if(samples_.begin(), samples_.end(),
                                  [](const Sample& sample) { return sample.weight == 0; }),
                   samples_.end());
    for (Sample& sample : samples_) {
      sample.point = sample.point / sample.weight - Triple3d{layout_.origin.x, layout_.origin.y, 0};
    }
  }

  void fit_plane() {
    Triple3d mean{0, 0, 0};
    for (const Sample& sample : samples_) {
      mean += sample.weight * sample.point;
      area_ += sample.weight;
    }
    mean = mean / area_;
    Triple3d by_x{0, 0, 0};  // The covariances with x, and with y.
    Triple3d by_y{0, 0, 0};
    double spread = 0;
    for (const Sample& sample : samples_) {
      const Triple3d offset = sample.point - mean;
      by_x += sample.weight / area_ * offset.x * offset;
      by_y += sample.weight / area_ * offset.y * offset;
      spread += sample.weight / area_ * squared_norm(offset);
    }
    // Samples on one line leave the slope across it open; the ridge makes that 0.
    by_x.x += 1e-12 * spread + 1e-20;
    by_y.y += 1e-12 * spread + 1e-20;
    const Triple3d normal = cross(by_x, by_y);
    const Pair slope = from_above(normal) / -normal.z;
    layout_.plane = {slope.x, slope.y, mean.z - dot(slope, from_above(mean))};
  }

  /// For each knot, the way to it from the nearest knot on the part, in knots.
  void find_outward() {
    outward_.assign(std::size_t(rows_ * columns_), Pair(1e9, 1e9));
    for (const Sample& sample : samples_) {
      outward_[std::size_t((std::lround(sample.point.y / layout_.step) + 1) * rows_ +
                           std::lround(sample.point.x / layout_.step) + 1)] = {0, 0};
    }
    for (const int way : {1, -1, 1, -1}) {
      for (Eigen::Index count = 0; count < rows_ * columns_; ++count) {
        const Eigen::Index k = way > 0 ? count : rows_ * columns_ - 1 - count;
        for (const auto& [di, dj] : {std::pair{1, 0}, {1, 1}, {0, 1}, {-1, 1}}) {
          const Eigen::Index i = k % rows_ - Eigen::Index(way) * di;
          const Eigen::Index j = k / rows_ - Eigen::Index(way) * dj;
          if (i < 0 || i >= rows_ || j < 0 || j >= columns_) continue;
          const Pair other = outward_[std::size_t(j * rows_ + i)] + way * Pair(di, dj);
          Pair& best = outward_[std::size_t(k)];
          if (squared_norm(other) < squared_norm(best)) best = other;
        }
      }
    }
  }

  /// Beyond the part, curvature in the outward direction dies away within a fan. Curvature along
  /// the edge is left alone, and the flattening starts some way out: both would bend the edge.
  void straighten(GridLeastSquares& system, Eigen::Index i, Eigen::Index j, double weight) const {
    const Pair& out = outward_[std::size_t(j * rows_ + i)];
    const double beyond = std::min((norm(out) * layout_.step / length_ - 1.5) / 4, 2.0);
    if (beyond <= 0) return;
    const Pair n = out / norm(out);
    const auto bend = [&](int a, int b) {
      const auto second = [](int along, int across) {
        return across != 1 ? 0 : along == 1 ? -2 : 1;
      };
      return n.x * n.x * second(a, b) + n.y * n.y * second(b, a) +
             n.x * n.y * (a - 1) * (b - 1) / 2;
    };
    system.add_block(i - 1, j - 1, 3, 3, bend, weight * beyond * beyond);
  }

  [[nodiscard]] SplineHeight solve() const {
    using Stencil = GridLeastSquares::Stencil;
    GridLeastSquares system(rows_, columns_);
    const double step = layout_.step;
    for (const Sample& sample : samples_) {
      const CubicBasis u(sample.point.x, step, rows_);
      const CubicBasis v(sample.point.y, step, columns_);
      const double plane = dot(layout_.plane, {sample.point.x, sample.point.y, 1});
      system.add(u.first, v.first, {u.value, 4}, {v.value, 4}, sample.weight,
                 sample.point.z - plane);
    }
    const Stencil d0{{1}, 1};
    const Stencil d1{{-1, 1}, 2};
    const Stencil d2{{1, -2, 1}, 3};
    const Stencil d3{{-1, 3, -3, 1}, 4};
    // Against a part smaller than ℓ², full penalties would drown the data in rounding errors.
    const double scale = std::min(1.0, 100 * area_ / (length_ * length_));
    const double second = scale * std::pow(length_, 4) / (step * step);
    const double third = second * length_ * length_ / (step * step);
    for (Eigen::Index j = 0; j < columns_; ++j) {
      for (Eigen::Index i = 0; i < rows_; ++i) {
        // Beyond the part the curvature may change freely, or its change would reach back.
        const double out = norm(outward_[std::size_t(std::min(j + 1, columns_ - 1) * rows_ +
                                                     std::min(i + 1, rows_ - 1))]);

        const double smooth = out * step > 2.5 * length_ ? third / 10 : third;
        system.add(i, j, d3, d0, smooth);
        system.add(i, j, d2, d1, 3 * smooth);
        system.add(i, j, d1, d2, 3 * smooth);
        system.add(i, j, d0, d3, smooth);
        system.add(i, j, d0, d0, 1e-11 * second);  // Settles what the data leave open.
        straighten(system, i, j, second);
        const double bending = second * stiffness_(i, j);
        if (i > 0) system.add(i - 1, j, d2, d0, bending);
        if (j > 0) system.add(i, j - 1, d0, d2, bending);
        if (i + 1 < rows_ && j + 1 < columns_) {
          const double sum = stiffness_(i, j) + stiffness_(i + 1, j) + stiffness_(i, j + 1) +
                             stiffness_(i + 1, j + 1);
          system.add(i, j, d1, d1, second * sum / 2);
        }
      }
    }
    return {layout_, system.solve()};
  }

  /// Cauchy's weights. False if no point is far enough out to matter.
  bool discount_outliers(const SplineHeight& spline) {
    std::vector<double> gaps;
    map_.for_each([&](const DepthMap::Cell& cell, const Triple3d& point) {
      if (cell.kind == DepthMap::Kind::face) gaps.push_back(gap_to(spline, point));
    });
    const double scale = std::max(4 * median_of(gaps), fan_ / (100 * easing_ * easing_));
    if (*std::max_element(gaps.begin(), gaps.end()) < scale) return false;
    gather([&](const Triple3d& point) {
      const double ratio = gap_to(spline, point) / scale;
      return 1 / (1 + ratio * ratio);
    });
    return true;
  }

  /// As a hollow's radius nears the standoff, the nozzle stops and only pivots. The stiffness is
  /// capped, so that a wide bowl keeps its shape. False if nothing is left to do.
  bool stiffen_hollows(const SplineHeight& spline) {
    constexpr double tightest = 0.7;  // Standoff / radius.
    constexpr double stiffest = 100;
    Grid growth(rows_, columns_, 1);
    bool changed = false;
    for (Eigen::Index j = 1; j + 1 < columns_; ++j) {
      for (Eigen::Index i = 1; i + 1 < rows_; ++i) {
        const Pair at = layout_.origin + layout_.step * Pair(double(i - 1), double(j - 1));
        const double excess = hollowness(spline(at.x, at.y)) * easing_ * standoff_ / tightest;
        if (excess <= 1 || stiffness_(i, j) >= stiffest) continue;
        for (Eigen::Index k = 0; k < 9; ++k) {
          double& around = growth(i - 1 + k % 3, j - 1 + k / 3);
          around = std::max(around, std::min(1.3 * excess * excess, 4.0));
        }

        changed = true;
      }
    }
    for (Eigen::Index j = 0; j < columns_; ++j) {
      for (Eigen::Index i = 0; i < rows_; ++i) {
        stiffness_(i, j) = std::min((stiffness_(i, j) + 0.5) * growth(i, j) - 0.5, stiffest);
      }
    }
    return changed;
  }

  const DepthMap& map_;
  double fan_;
  double standoff_;
  double easing_;
  double length_;    ///< ℓ. Waves shorter than 2πℓ, about a fan's width, are removed.
  double area_ = 0;  ///< The sum of the first round's weights.
  SplineHeight::Layout layout_;
  Eigen::Index rows_ = 0;
  Eigen::Index columns_ = 0;
  std::vector<Sample> samples_;
  std::vector<Pair> outward_;
  Grid stiffness_;
};

}  // namespace spraykin::detail
