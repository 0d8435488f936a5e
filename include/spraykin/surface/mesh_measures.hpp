#pragma once
/// The size and area of a mesh.

#include <string>

#include "spraykin/detail/box.hpp"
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
      if (!is_finite(Triple3d(mesh.vertices[index]))) {
        require_finite("mesh vertex " + std::to_string(index), mesh.vertices[index]);
      }
    }
  }
}

inline Box box_of(const Mesh& mesh) {
  require_mesh(mesh);
  Box box;
  for (const auto& face : mesh.faces) {
    for (const std::uint32_t index : face) box.extend(mesh.vertices[index]);
  }
  return box;
}

struct Facet {
  Triple3d centre, normal;
  double area;
};

inline Facet facet_of(const Mesh& mesh, std::size_t face) noexcept {
  const Triple3d a = mesh.vertices[mesh.faces[face][0]];
  const Triple3d b = mesh.vertices[mesh.faces[face][1]];
  const Triple3d c = mesh.vertices[mesh.faces[face][2]];
  const Triple3d normal = cross(b - a, c - a);
  return {(a + b + c) / 3, normalized(normal), norm(normal) / 2};
}

}  // namespace detail

/// The box round the faces. Vertices that no face uses do not count.
inline Eigen::AlignedBox3d bounds(const Mesh& mesh) { return detail::box_of(mesh).aligned(); }

/// Of all faces, m².
inline double area(const Mesh& mesh) {
  detail::require_mesh(mesh);
  double sum = 0;
  for (std::size_t f = 0; f < mesh.faces.size(); ++f) sum += detail::facet_of(mesh, f).area;
  return sum;
}

}  // namespace spraykin
