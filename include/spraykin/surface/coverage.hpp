#pragma once
/// How much of a mesh can be sprayed from one side, and where the rest is.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "spraykin/surface/detail/depth_map.hpp"

namespace spraykin {

/// One connected place that cannot be sprayed.
struct MissedPatch {
  enum class Kind { steep, hidden };
  Kind kind = Kind::steep;
  double area = 0;  ///< m²
  /// In the part's frame. For a covered place, round what covers it.
  Eigen::AlignedBox3d bounds;
};

/// A mesh's area in m², split by how it lies to the gun.
struct Coverage {
  double sprayable = 0;
  double steep = 0;                 ///< Walls and rims: more than 70° from the spray side.
  double hidden = 0;                ///< Covered by more of the part, or deep down a hole.
  double back = 0;                  ///< The far side of a closed body; 0 for a sheet.
  std::vector<MissedPatch> missed;  ///< The largest few, largest first.

  /// Of the whole area. Under a half for any closed body.
  [[nodiscard]] double sprayable_share() const noexcept {
    return sprayable > 0 ? sprayable / (sprayable + steep + hidden + back) : 0;
  }

  /// Of the area without the far side, which nobody expects to be coated.
  [[nodiscard]] double missed_share() const noexcept {
    return sprayable > 0 ? (steep + hidden) / (sprayable + steep + hidden) : 1;
  }
};

namespace detail {

/// Gathers small pieces of area into patches, on a coarse grid over the view.
class PatchGrid {
 public:
  /// `map` outlives the grid.
  PatchGrid(const DepthMap& map, MissedPatch::Kind kind)
      : map_(map), kind_(kind), bins_(side * side) {}

  void add(const Triple3d& point, double area) {
    const Pair at = (from_above(point) - map_.corner()) / map_.size() * side;
    const auto index = [](double v) { return std::size_t(std::clamp(v, 0.0, side - 1.0)); };
    Bin& bin = bins_[index(at.y) * side + index(at.x)];
    bin.area += area;
    bin.bounds.extend(map_.view().rotated(point));
  }

  /// Joins touching bins into `patches`, and gives their whole area.
  double move_into(std::vector<MissedPatch>& patches) {
    double total = 0;
    for (std::size_t start = 0; start < bins_.size(); ++start) {
      Bin patch;
      for (std::vector<std::size_t> open{start}; !open.empty();) {
        const std::size_t i = open.back();
        open.pop_back();
        if (bins_[i].area == 0) continue;
        patch.area += std::exchange(bins_[i].area, 0);
        patch.bounds.extend(bins_[i].bounds);
        const auto before = [](std::size_t v) { return v > 0 ? v - 1 : 0; };
        for (std::size_t y = before(i / side); y < std::min(i / side + 2, side); ++y) {
          for (std::size_t x = before(i % side); x < std::min(i % side + 2, side); ++x) {
            open.push_back(y * side + x);
          }
        }
      }
      if (patch.area > 0) patches.push_back({kind_, patch.area, patch.bounds.aligned()});
      total += patch.area;
    }
    return total;
  }

  static constexpr std::size_t side = 32;

 private:
  struct Bin {
    double area = 0;
    Box bounds;
  };

  const DepthMap& map_;
  MissedPatch::Kind kind_;
  std::vector<Bin> bins_;
};

/// Winding means nothing and CAD meshes have cracks, so a body counts as closed if nearly every
/// line of sight leaves it as often as it enters.
inline bool looks_closed(const DepthMap& map) {
  double even = 0;
  double odd = 0;
  map.for_each(
      [&](const DepthMap::Cell& cell, const Triple3d&) { ++(cell.layers % 2 == 0 ? even : odd); });
  return even > 9 * odd;
}

/// Walls cover few cells or none, so their area comes from the faces.
inline void add_walls(const Mesh& mesh, const DepthMap& map, PatchGrid& walls) {
  const double cell = largest(map.step());
  const double bin = largest(map.size()) / PatchGrid::side;
  for (const auto& face : mesh.faces) {
    const std::array<Triple3d, 3> p = map.corners(mesh, face);
    const Triple3d normal = cross(p[1] - p[0], p[2] - p[0]);
    const double size = norm(normal) / 2;
    if (std::abs(normal.z) >= steepest_cosine * 2 * size) continue;
    const double longest = std::max({norm(p[1] - p[0]), norm(p[2] - p[1]), norm(p[0] - p[2])});
    const DepthMap::Cell& top = map.under(p[0]);
    const bool noise = longest < 2 * cell && top.sprayable() && std::abs(top.z - p[0].z) < cell;
    if (noise) continue;
    const int count = int(std::min(2 * longest / bin, 2.0 * PatchGrid::side)) + 1;
    for (std::size_t k = 0; k < 3; ++k) {
      for (int i = 0; i < count; ++i) {
        walls.add(p[k] + (p[(k + 1) % 3] - p[k]) * i / count, size / (3 * count));
      }
    }
  }
}

inline Coverage coverage_of(const Mesh& mesh, const DepthMap& map) {
  constexpr std::size_t most_patches = 8;
  const bool closed = looks_closed(map);
  Coverage result;
  PatchGrid hidden(map, MissedPatch::Kind::hidden);
  PatchGrid walls(map, MissedPatch::Kind::steep);
  const double cell_area = map.step().x * map.step().y;
  map.for_each([&](const DepthMap::Cell& cell, const Triple3d& point) {
    if (cell.sprayable()) result.sprayable += cell_area / cell.cosine;
    if (cell.kind == DepthMap::Kind::sunken) hidden.add(point, cell_area / cell.cosine);
    const int covered = (closed ? cell.layers / 2 : cell.layers) - 1;
    if (covered > 0) hidden.add(point, covered * cell_area);
  });
  add_walls(mesh, map, walls);
  result.hidden = hidden.move_into(result.missed);
  result.steep = walls.move_into(result.missed);
  if (closed) {
    result.back = std::max(0.0, area(mesh) - result.sprayable - result.hidden - result.steep);
  }
  for (std::size_t i = 0; i < std::min(most_patches, result.missed.size()); ++i) {
    const auto rest = result.missed.begin() + std::ptrdiff_t(i);
    std::iter_swap(rest, std::max_element(rest, result.missed.end(),
                                          [](auto& a, auto& b) { return a.area < b.area; }));
  }
  result.missed.resize(std::min(most_patches, result.missed.size()));
  return result;
}

}  // namespace detail

/// `spray_from` points from the part towards the gun, in the part's frame. The fan sets the size of
/// detail that is seen, and how deep a hole may be.
inline Coverage coverage(const Mesh& mesh, const Eigen::Vector3d& spray_from,
                         double fan_width = 0.2) {
  return detail::coverage_of(mesh, detail::DepthMap(mesh, spray_from, fan_width));
}

}  // namespace spraykin
