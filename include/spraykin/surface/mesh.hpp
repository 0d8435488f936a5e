#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

#include "spraykin/types.hpp"

namespace spraykin {

/// Triangles in the part's frame, in metres. Vertices need not be welded, and winding means
/// nothing.
struct Mesh {
  std::vector<Eigen::Vector3d> vertices;
  std::vector<std::array<std::uint32_t, 3>> faces;  ///< Indices into `vertices`.
};

/// The mesh in the frame that `pose` is given in, usually the robot's base frame.
inline Mesh placed(Mesh mesh, const Pose& pose) {
  const auto frame = detail::Frame::of(pose);
  for (Eigen::Vector3d& vertex : mesh.vertices) vertex = frame.global(vertex).vector();
  return mesh;
}

}  // namespace spraykin
