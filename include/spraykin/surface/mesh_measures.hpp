#pragma once
/// The size and area of a mesh.

#include <string>

#include "spraykin/detail/require.hpp"
#include "spraykin/surface/mesh.hpp"

namespace spraykin {
namespace detail {

inline void require_mesh(const Mesh& mesh) {
  if (mesh.faces.empty()) reject("the mesh has no faces");
  for (const auto& face : mesh.faces) {
    for (const std::uint32_t index : face) {
      if (index >= mesh.vertices.size()) {
        reject("a face of the mesh uses vertex " + std::to_string(index) + ", but there are only " +
               std::to_string(mesh.vertices.size()));
      }
      if (!mesh.vertices[index].allFinite()) {
        require_finite("mesh vertex " + std::to_string(index), mesh.vertices[index]);
      }
    }
  }
}

}  // namespace detail

/// The box round the faces. Vertices that no face uses do not count.
inline Eigen::AlignedBox3d bounds(const Mesh& mesh) {
  detail::require_mesh(mesh);
  Eigen::AlignedBox3d box;
  for (const auto& face : mesh.faces) {
    for (const std::uint32_t index : face) box.extend(mesh.vertices[index]);
  }
  return box;
}

/// Of all faces, m².
inline double area(const Mesh& mesh) {
  detail::require_mesh(mesh);
  double sum = 0;
  for (const auto& [a, b, c] : mesh.faces) {
    sum += (mesh.vertices[b] - mesh.vertices[a]).cross(mesh.vertices[c] - mesh.vertices[a]).norm();
  }
  return sum / 2;
}

}  // namespace spraykin
