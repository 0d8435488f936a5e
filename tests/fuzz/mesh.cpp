// The STL, OBJ and PLY readers. The seeds decide which of them a run dwells on.

#include "fuzz.hpp"
#include "spraykin/io/mesh_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz::run(data, size, size % 2 == 0 ? "part.stl" : "part.obj", [](auto& bytes) {
    const spraykin::Mesh mesh = spraykin::detail::read_mesh(bytes, 1);
    fuzz::insist(!mesh.faces.empty());
    for (const auto& vertex : mesh.vertices) fuzz::insist(vertex.allFinite());
    for (const auto& face : mesh.faces) {
      for (const std::uint32_t index : face) fuzz::insist(index < mesh.vertices.size());
    }
  });
}
