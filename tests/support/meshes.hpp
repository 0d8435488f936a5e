#pragma once

/// Meshes of known shapes.

#include <functional>

#include "spraykin/surface/mesh.hpp"

namespace support {

/// z = height(x, y) over a rectangle, with 2 × `cells`² triangles.
inline spraykin::Mesh grid_mesh(const Eigen::Vector2d& min, const Eigen::Vector2d& max,
                                std::uint32_t cells,
                                const std::function<double(double, double)>& height) {
  spraykin::Mesh mesh;
  for (std::uint32_t j = 0; j <= cells; ++j) {
    for (std::uint32_t i = 0; i <= cells; ++i) {
      const double x = min.x() + (max.x() - min.x()) * i / cells;
      const double y = min.y() + (max.y() - min.y()) * j / cells;
      mesh.vertices.emplace_back(x, y, height(x, y));
      if (i == cells || j == cells) continue;
      const std::uint32_t corner = j * (cells + 1) + i;
      mesh.faces.push_back({corner, corner + 1, corner + cells + 2});
      mesh.faces.push_back({corner, corner + cells + 2, corner + cells + 1});
    }
  }
  return mesh;
}

/// Two triangles.
inline spraykin::Mesh plate(const Eigen::Vector2d& min, const Eigen::Vector2d& max, double z = 0) {
  return grid_mesh(min, max, 1, [z](double, double) { return z; });
}

inline spraykin::Mesh joined(spraykin::Mesh mesh, const spraykin::Mesh& more) {
  const auto offset = std::uint32_t(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), more.vertices.begin(), more.vertices.end());
  for (const auto& [a, b, c] : more.faces) {
    mesh.faces.push_back({a + offset, b + offset, c + offset});
  }
  return mesh;
}

}  // namespace support
