#pragma once
/// A mesh as the gun sees it: the topmost height on a grid.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "spraykin/detail/pair.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/surface/mesh_measures.hpp"

namespace spraykin::detail {

inline constexpr double largest_part = 50;       ///< m
inline constexpr double steepest_cosine = 0.34;  ///< Of 70°: a steeper face is a wall.
inline constexpr double steepest_slope = 2.766;  ///< The tangent of the same angle.

/// The least rotation that takes +z to `side`; for −z, a half turn about x.
inline Frame view_from(const Eigen::Vector3d& side) {
  require_finite("spray_from", side);
  const double length = std::hypot(side.x(), side.y(), side.z());
  require(length > 0, "the length of spray_from", 0, "above 0");
  const Triple3d z = Triple3d(side) / length;
  const double sine = norm(from_above(z));
  if (sine < 1e-12) return {{1, 0, 0}, {0, z.z, 0}, {0, 0, z.z}};
  return Frame::turn({-z.y / sine, z.x / sine, 0}, std::atan2(sine, z.z));
}

class DepthMap {
 public:
  enum class Kind : std::uint8_t {
    empty,
    face,    ///< What the fit follows.
    steep,   ///< A wall or a rim.
    pocket,  ///< A shallow floor with walls round it: coated, but bridged by the fit.
    sunken,  ///< A deep one, such as what shows through a hole.
  };
  struct Cell {
    double z = -unlimited;
    float cosine = 1;          ///< Of the slope.
    std::uint16_t layers = 0;  ///< How many faces lie over the cell's centre.
    Kind kind = Kind::empty;

    [[nodiscard]] bool sprayable() const noexcept {
      return kind == Kind::face || kind == Kind::pocket;
    }
  };

  DepthMap(const Mesh& mesh, const Eigen::Vector3d& spray_from, double fan_width)
      : view_(view_from(spray_from)) {
    require(fan_width >= 1e-3 && fan_width <= 10, "fan_width", fan_width, "from 0.001 to 10 m");
    const double across = box_of(mesh).longest();
    if (!(across <= largest_part)) {
      reject("the mesh is " + to_text(across) + " m across, but must be at most " +
             to_text(largest_part) + " m; if its file is not in metres, set its unit (unit: mm)");
    }
    lay_out(mesh, fan_width);
    for (const auto& face : mesh.faces) draw(corners(mesh, face));
    mark_steep();
    mark_pits(fan_width / 4);
  }

  /// The gun's frame in the part's frame. Everything else here is in the gun's frame.
  [[nodiscard]] const Frame& view() const noexcept { return view_; }
  [[nodiscard]] Pair corner() const noexcept { return corner_; }
  [[nodiscard]] Pair size() const noexcept { return size_; }
  [[nodiscard]] const Pair& step() const noexcept { return step_; }
  [[nodiscard]] int columns() const noexcept { return columns_; }
  [[nodiscard]] int rows() const noexcept { return rows_; }
  [[nodiscard]] const std::vector<Cell>& cells() const noexcept { return cells_; }

  [[nodiscard]] std::array<Triple3d, 3> corners(
      const Mesh& mesh, const std::array<std::uint32_t, 3>& face) const noexcept {
    return {view_.unrotated(mesh.vertices[face[0]]), view_.unrotated(mesh.vertices[face[1]]),
            view_.unrotated(mesh.vertices[face[2]])};
  }

  [[nodiscard]] const Cell& under(const Triple3d& point) const noexcept {
    const Pair at = (from_above(point) - corner_) / step_;
    return cells_[index(std::clamp(int(at.x), 0, columns_ - 1),
                        std::clamp(int(at.y), 0, rows_ - 1))];
  }

  /// Calls `visit(cell, point)` for each cell that is not empty.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < columns_; ++x) {
        const Cell& cell = cells_[index(x, y)];
        if (cell.kind == Kind::empty) continue;
        visit(cell,
              Triple3d(corner_.x + (x + 0.5) * step_.x, corner_.y + (y + 0.5) * step_.y, cell.z));
      }
    }
  }

 private:
  static constexpr std::array<std::array<int, 2>, 4> sides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

  [[nodiscard]] std::size_t index(int x, int y) const noexcept {
    return std::size_t(y) * std::size_t(columns_) + std::size_t(x);
  }
  [[nodiscard]] double height(int x, int y) const noexcept {
    return x >= 0 && x < columns_ && y >= 0 && y < rows_ ? cells_[index(x, y)].z : -unlimited;
  }

  void lay_out(const Mesh& mesh, double fan_width) {
    constexpr double most_cells = 1.5e6;
    Box box;
    for (const auto& face : mesh.faces) {
      for (const Triple3d& corner : corners(mesh, face)) box.extend(corner);
    }
    // Seen edge on, a sheet has no width; it then covers no cell's centre.
    box.extend(box.low + Triple3d{1e-6, 1e-6, 0});
    corner_ = from_above(box.low);
    size_ = from_above(box.high - box.low);
    const double wanted =
        std::max({std::min(fan_width / 48, largest(size_) / 96),
                  std::sqrt(size_.x * size_.y / most_cells), largest(size_) / 2e4});
    columns_ = std::max(8, int(std::ceil(size_.x / wanted - 0.123)));  // No tie at round sizes.
    rows_ = std::max(8, int(std::ceil(size_.y / wanted - 0.123)));
    step_ = size_ / Pair(columns_, rows_);

    cells_.resize(index(0, rows_));
  }

  /// A centre on an edge goes to exactly one of the two faces, so that `layers` is exact: spans
  /// are half open, and both faces work out the edge from its lower end.
  void draw(std::array<Triple3d, 3> p) noexcept {
    const Triple3d normal = cross(p[1] - p[0], p[2] - p[0]);
    if (normal.z * normal.z <= 1e-18 * squared_norm(normal)) return;
    for (Triple3d& corner : p) {
      const Pair at = (from_above(corner) - corner_) / step_;
      corner = {at.x - 0.5, at.y - 0.5, corner.z};
    }
    if (p[1].y < p[0].y) std::swap(p[0], p[1]);
    if (p[2].y < p[1].y) std::swap(p[1], p[2]);
    if (p[1].y < p[0].y) std::swap(p[0], p[1]);
    const auto first = [](double from, int count) {
      return std::clamp(int(std::ceil(from)), 0, count);
    };
    for (int y = first(p[0].y, rows_), top = first(p[2].y, rows_); y < top; ++y) {
      const auto on_edge = [y](const Triple3d& low, const Triple3d& high) {
        return Triple3d(low + (y - low.y) / (high.y - low.y) * (high - low));
      };
      const std::size_t low = y < p[1].y ? 0 : 1;
      Triple3d left = on_edge(p[0], p[2]);
      Triple3d right = on_edge(p[low], p[low + 1]);
      if (right.x < left.x) std::swap(left, right);
      for (int x = first(left.x, columns_), end = first(right.x, columns_); x < end; ++x) {
        const double share = (x - left.x) / (right.x - left.x);
        Cell& cell = cells_[index(x, y)];
        cell.z = std::max(cell.z, left.z + share * (right.z - left.z));
        ++cell.layers;
        cell.kind = Kind::face;
      }
    }
  }

  /// Slopes come from the grid, since the normals of a scan's tiny faces are mostly noise. The
  /// gentler side counts, so the last cell before a cliff is not steep.
  void mark_steep() noexcept {
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < columns_; ++x) {
        Cell& cell = cells_[index(x, y)];
        if (cell.kind == Kind::empty) continue;
        const auto slope = [&](double before, double after, double run) {
          const double rise = std::min(std::abs(cell.z - before), std::abs(after - cell.z));
          if (rise == unlimited) return 0.0;
          const double across = std::abs(after - before) / 2;
          return (across < rise + run / 2 ? across : rise) / run;
        };
        const double dx = slope(height(x - 1, y), height(x + 1, y), step_.x);
        const double dy = slope(height(x, y - 1), height(x, y + 1), step_.y);
        cell.cosine = float(1 / std::sqrt(1 + dx * dx + dy * dy));
        if (cell.cosine < steepest_cosine) cell.kind = Kind::steep;
      }
    }
  }

  struct Terrace {
    std::size_t size = 0;
    std::size_t border = 0;  ///< Cell sides.
    std::size_t walled = 0;  ///< Those from which a cliff rises.
    double climb = 0;        ///< The sum of those cliffs' heights.
  };

  /// Labels the cells that can be reached from (x, y) without crossing a cliff.
  Terrace flood(int start_x, int start_y, int label, std::vector<int>& labels) const {
    Terrace terrace;
    std::vector<std::array<int, 2>> open{{start_x, start_y}};
    labels[index(start_x, start_y)] = label;
    while (!open.empty()) {
      const auto [x, y] = open.back();
      open.pop_back();
      ++terrace.size;
      for (const auto& [dx, dy] : sides) {
        const double cliff = steepest_slope * (dx != 0 ? step_.x : step_.y);
        const double rise = height(x + dx, y + dy) - height(x, y);
        if (std::abs(rise) <= cliff && cells_[index(x + dx, y + dy)].kind == Kind::face) {
          if (std::exchange(labels[index(x + dx, y + dy)], label) != label) {
            open.push_back({x + dx, y + dy});
          }
          continue;
        }
        ++terrace.border;
        if (rise <= 0) continue;
        int n = 1;
        while (height(x + (n + 1) * dx, y + (n + 1) * dy) >
               height(x + n * dx, y + n * dy) + cliff) {
          ++n;
        }
        ++terrace.walled;
        terrace.climb += height(x + n * dx, y + n * dy) - height(x, y);
      }
    }
    return terrace;
  }

  /// A terrace with walls round most of it is a pit, unless it is the largest: a tray's floor.
  void mark_pits(double deep) {
    std::vector<int> labels(cells_.size(), -1);
    std::vector<Terrace> terraces;
    std::size_t most = 0;
    for (int y = 0; y < rows_; ++y) {
      for (int x = 0; x < columns_; ++x) {
        if (cells_[index(x, y)].kind != Kind::face || labels[index(x, y)] >= 0) continue;
        terraces.push_back(flood(x, y, int(terraces.size()), labels));
        most = std::max(most, terraces.back().size);
      }
    }
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (labels[i] < 0) continue;
      const Terrace& terrace = terraces[std::size_t(labels[i])];
      if (terrace.size == most || 3 * terrace.walled < 2 * terrace.border) continue;
      cells_[i].kind = terrace.climb > deep * double(terrace.walled) ? Kind::sunken : Kind::pocket;
    }
  }

  Frame view_;
  Pair corner_{}, size_{}, step_{};
  int columns_ = 0;
  int rows_ = 0;
  std::vector<Cell> cells_;
};

}  // namespace spraykin::detail
