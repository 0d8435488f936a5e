#pragma once
/// Meshes from STL, OBJ and PLY files. Needs Eigen alone.

#include <filesystem>

#include "spraykin/io/detail/mesh_format.hpp"
#include "spraykin/surface/mesh.hpp"

namespace spraykin {

/// Reads STL, OBJ or PLY, as text or binary. `scale` is the length of the file's unit in metres:
/// 0.001 for millimetres. Polygons become triangles. Throws std::invalid_argument with the file,
/// the place and the cause for a broken file, and for one of over 4 GiB, 20 million triangles,
/// 60 million vertices, or 10,000 corners to a face.
inline Mesh read_mesh(const std::filesystem::path& path, double scale = 1) {
  detail::require_positive("scale", scale);
  detail::ByteInput bytes(path, detail::max_mesh_file_bytes);
  return detail::read_mesh(bytes, scale);
}

}  // namespace spraykin
