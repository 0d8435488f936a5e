#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "spraykin/detail/pair.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// The piece of a surface that is to be coated, in the surface's coordinates.
class Region {
 public:
  /// A rectangle.
  Region(const Eigen::Vector2d& min, const Eigen::Vector2d& max) : Region(min, max, 1, {true}) {}

  /// The rectangle cut into equal cells, `columns` to a row; `cells` says which of them belong, row
  /// by row from `min`.
  Region(const Eigen::Vector2d& min, const Eigen::Vector2d& max, int columns,
         std::vector<bool> cells)
      : bounds_(min, max), columns_(columns), cells_(std::move(cells)) {
    detail::require_finite("the region's min", min);
    detail::require_finite("the region's max", max);
    for (int i = 0; i < 2; ++i) {
      detail::require(max[i] > min[i], "the region's max[" + std::to_string(i) + "]", max[i],
                      "above its min, " + detail::to_text(min[i]));
    }
    detail::require(columns > 0 && cells_.size() % std::size_t(columns) == 0, "columns", columns,
                    "a divisor of the number of cells");
    if (std::find(cells_.begin(), cells_.end(), true) == cells_.end()) {
      detail::reject("the region is empty");
    }
    rows_ = int(cells_.size() / std::size_t(columns));
    cell_ = detail::size_of(bounds_) / Pair(columns_, rows_);
  }

  [[nodiscard]] const Eigen::AlignedBox2d& bounds() const noexcept { return bounds_; }

  [[nodiscard]] bool contains(const Eigen::Vector2d& point) const noexcept {
    const Pair above = Pair(point) - bounds_.min();
    const Pair below = Pair(bounds_.max()) - point;
    if (!(above.x >= 0 && above.y >= 0 && below.x >= 0 && below.y >= 0)) return false;
    const Pair index = above / cell_;
    return has(std::min(int(index.x), columns_ - 1), std::min(int(index.y), rows_ - 1));
  }

  /// What lies within `box`, in cells of about `size`.
  [[nodiscard]] Region within(const Eigen::AlignedBox2d& box, double size) const {
    const Pair low(std::max(box.min().x(), bounds_.min().x()),
                   std::max(box.min().y(), bounds_.min().y()));
    const Pair high(std::min(box.max().x(), bounds_.max().x()),
                    std::min(box.max().y(), bounds_.max().y()));
    if (!(high.x > low.x && high.y > low.y)) {
      detail::reject("the area misses the part, which runs from " +
                     detail::point_text(bounds_.min()) + " to " +
                     detail::point_text(bounds_.max()));
    }
    const auto count = [&](double span) { return std::min(std::ceil(span / size), 2000.0); };
    const Pair counts(count(high.x - low.x), count(high.y - low.y));
    std::vector<bool> cells;
    for (int j = 0; j < counts.y; ++j) {
      for (int i = 0; i < counts.x; ++i) {
        cells.push_back(contains((low + Pair(i + 0.5, j + 0.5) / counts * (high - low)).vector()));
      }
    }
    return {low.vector(), high.vector(), int(counts.x), cells};
  }

  /// Points along every edge, those of holes too, at most `step` apart and in no order.
  [[nodiscard]] std::vector<Eigen::Vector2d> border(double step) const {
    const double finest = largest(cell_) * 1e-6;
    detail::require(step >= finest, "step", step, "at least " + detail::to_text(finest));
    std::vector<Eigen::Vector2d> points;
    const auto add_side = [&](int x, int y, Pair side) {
      const int count = std::max(1, int(std::ceil(norm(side * cell_) / step)));
      for (int i = 0; i < count; ++i) {
        points.push_back((bounds_.min() + (Pair(x, y) + side * i / count) * cell_).vector());
      }
    };
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < columns_; ++x) {
        if (!has(x, y)) continue;
        if (!has(x, y - 1)) add_side(x, y, {1, 0});
        if (!has(x + 1, y)) add_side(x + 1, y, {0, 1});
        if (!has(x, y + 1)) add_side(x + 1, y + 1, {-1, 0});
        if (!has(x - 1, y)) add_side(x, y + 1, {0, -1});
      }
    }
    return points;
  }

 private:
  using Pair = detail::Pair;

  [[nodiscard]] bool has(int x, int y) const noexcept {
    return x >= 0 && x < columns_ && y >= 0 && y < rows_ &&
           cells_[std::size_t(y) * std::size_t(columns_) + std::size_t(x)];
  }

  Eigen::AlignedBox2d bounds_;
  int columns_;
  int rows_ = 0;
  Pair cell_;
  std::vector<bool> cells_;
};

}  // namespace spraykin
