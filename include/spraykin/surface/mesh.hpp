#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

namespace spraykin {

/// Triangles in the part's frame, in metres. Vertices need not be welded, and winding means
/// nothing.
struct Mesh {
  std::vector<Eigen::Vector3d> vertices;
  std::vector<std::array<std::uint32_t, 3>> faces;  ///< Indices into `vertices`.
};

}  // namespace spraykin
