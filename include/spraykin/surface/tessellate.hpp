#pragma once

#include <cmath>

#include "spraykin/surface/mesh.hpp"
#include "spraykin/surface/region.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin {

/// A region of any surface as triangles in the robot's base frame, about `step` apart in the
/// surface's coordinates, and further apart if there would be more than a million.
template <class Surface>
Mesh tessellate(const Surface& surface, const Region& region, double step) {
  detail::require_positive("step", step);
  const detail::Pair size = detail::size_of(region.bounds());
  step = std::max({step, std::sqrt(size.x * size.y / 5e5), largest(size) / 1e5});
  const auto columns = std::uint32_t(std::ceil(size.x / step));
  const auto rows = std::uint32_t(std::ceil(size.y / step));
  const auto place = [&](double i, double j) -> Eigen::Vector2d {
    return (region.bounds().min() + size * detail::Pair(i / columns, j / rows)).vector();
  };
  Mesh mesh;
  for (std::uint32_t j = 0; j <= rows; ++j) {
    for (std::uint32_t i = 0; i <= columns; ++i) {
      mesh.vertices.push_back(surface.at(place(i, j)).position);
      if (i == columns || j == rows || !region.contains(place(i + 0.5, j + 0.5))) continue;
      const std::uint32_t corner = j * (columns + 1) + i;
      mesh.faces.push_back({corner, corner + 1, corner + columns + 2});
      mesh.faces.push_back({corner, corner + columns + 2, corner + columns + 1});
    }
  }
  return mesh;
}

}  // namespace spraykin
