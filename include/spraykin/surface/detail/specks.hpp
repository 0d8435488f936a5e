#pragma once
/// Finds the stray specks of a scan: tiny, far smaller than the part, and well apart from it.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "spraykin/surface/mesh_index.hpp"

namespace spraykin::detail {

inline constexpr double speck_size = 0.025;   ///< The most along any axis, m.
inline constexpr double speck_share = 0.005;  ///< The most, of the largest piece's area.
inline constexpr double speck_gap = 0.01;     ///< The least, to any larger piece, m.

/// For each face, the number of its piece; and their count. Vertices need not be welded, so faces
/// belong together if they have corners in the same or in neighbouring cubes of a grid.
inline std::uint32_t label_pieces(const Mesh& mesh, const Box& box, double cube,
                                  std::vector<std::uint32_t>& labels) {
  constexpr std::uint32_t none = UINT32_MAX;
  constexpr std::int64_t side = 1 << 20;
  std::unordered_map<std::int64_t, std::uint32_t> cubes;
  std::vector<std::uint32_t> parents;
  const auto root = [&](std::uint32_t i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  const auto unite = [&](std::uint32_t a, std::uint32_t b) {
    a = root(a);
    b = root(b);
    parents[std::max(a, b)] = std::min(a, b);
  };
  std::vector<std::uint32_t> homes(mesh.vertices.size(), none);
  for (const auto& face : mesh.faces) {
    for (const std::uint32_t vertex : face) {
      if (homes[vertex] == none) {
        const Triple3d at = (mesh.vertices[vertex] - box.low) / cube;
        const auto [entry, fresh] = cubes.try_emplace(
            (std::int64_t(at.x) * side + std::int64_t(at.y)) * side + std::int64_t(at.z),
            std::uint32_t(parents.size()));
        if (fresh) parents.push_back(entry->second);
        homes[vertex] = entry->second;
      }
      unite(homes[face[0]], homes[vertex]);
    }
  }
  for (const auto& [key, number] : cubes) {
    for (int i = 14; i < 27; ++i) {
      const auto other = cubes.find(key + ((i / 9 - 1) * side + i / 3 % 3 - 1) * side + i % 3 - 1);
      if (other != cubes.end()) unite(number, other->second);
    }
  }
  std::vector<std::uint32_t> numbers(parents.size(), none);
  std::uint32_t count = 0;
  for (const auto& face : mesh.faces) {
    std::uint32_t& number = numbers[root(homes[face[0]])];
    if (number == none) number = count++;
    labels.push_back(number);
  }
  return count;
}

/// The boxes round the specks. If there are any, `rest` becomes the mesh without them.
inline std::vector<Box> find_specks(const Mesh& mesh, Mesh& rest) {
  const Box whole = box_of(mesh);
  if (!(whole.longest() < unlimited)) return {};
  struct Island {
    Box box;
    double area = 0;
    bool stray = false;
  };
  std::vector<std::uint32_t> labels;
  std::vector<Island> pieces(
      label_pieces(mesh, whole, std::max(speck_gap / 2, whole.longest() / 2000), labels));
  if (pieces.size() == 1) return {};
  double largest_area = 0;
  for (std::size_t f = 0; f < labels.size(); ++f) {
    Island& piece = pieces[labels[f]];
    for (const std::uint32_t vertex : mesh.faces[f]) piece.box.extend(mesh.vertices[vertex]);
    piece.area += facet_of(mesh, f).area;
    largest_area = std::max(largest_area, piece.area);
  }
  for (Island& piece : pieces) {
    piece.stray = piece.box.longest() <= speck_size && piece.area < speck_share * largest_area;
  }
  const auto keep_the_rest = [&] {
    rest = {mesh.vertices, {}};
    for (std::size_t f = 0; f < labels.size(); ++f) {
      if (!pieces[labels[f]].stray) rest.faces.push_back(mesh.faces[f]);
    }
  };
  if (std::none_of(pieces.begin(), pieces.end(), [](const Island& p) { return p.stray; }))
    return {};

  // A stud in the middle of a large face is near none of that face's corners.
  keep_the_rest();
  const MeshIndex index(rest);
  std::vector<Box> specks;
  for (Island& piece : pieces) {
    const double reach = speck_gap + piece.box.radius();
    piece.stray = piece.stray && index.distance(piece.box.centre().vector(), 2 * reach) > reach;
    if (piece.stray) specks.push_back(piece.box);
  }
  keep_the_rest();
  return specks;
}

}  // namespace spraykin::detail
