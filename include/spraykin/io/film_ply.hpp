#pragma once
/// A film as a coloured mesh.

#include <array>
#include <cstring>
#include <ostream>

#include "spraykin/analysis/film.hpp"

namespace spraykin {

/// Red, green and blue for a thickness over the mean: blue at a half or less, pale at 1, and red at
/// one and a half or more.
inline std::array<std::uint8_t, 3> film_colour(double share_of_mean) noexcept {
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{33, 76, 160}, {120, 175, 215}, {240, 238, 225}, {240, 160, 100}, {175, 30, 40}}};
  const double place = share_of_mean > 0.5 ? std::min(4 * (share_of_mean - 0.5), 4.0) : 0;
  const auto low = std::size_t(std::min(place, 3.0));
  std::array<std::uint8_t, 3> colour{};
  for (std::size_t i = 0; i < 3; ++i) {
    colour[i] = std::uint8_t(
        std::lround(stops[low][i] + (place - double(low)) * (stops[low + 1][i] - stops[low][i])));
  }
  return colour;
}

/// Binary PLY, in m. Each vertex has the mean thickness of the counted faces round it, in µm, as
/// its `quality`, and that thickness's `film_colour`; it is grey if there are none.
inline void write_film_ply(std::ostream& out, const Film& film) {
  const Mesh& mesh = film.mesh;
  std::vector<Eigen::Vector2d> sums(mesh.vertices.size(), Eigen::Vector2d::Zero());
  for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
    if (!film.counted.at(f)) continue;
    const Eigen::Vector2d part =
        detail::facet_of(mesh, f).area * Eigen::Vector2d(film.thickness.at(f), 1);
    for (const std::uint32_t vertex : mesh.faces[f]) sums[vertex] += part;
  }

  std::string bytes =
      "ply\nformat binary_little_endian 1.0\ncomment quality is the dry film in micrometres\n"
      "element vertex " +
      std::to_string(mesh.vertices.size()) +
      "\nproperty float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float quality\n"
      "element face " +
      std::to_string(mesh.faces.size()) + "\nproperty list uchar int vertex_indices\nend_header\n";
  const auto add_word = [&](std::uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8) bytes += char(word >> shift & 0xFF);
  };
  const auto add_float = [&](double value) {
    const auto single = float(value);
    std::uint32_t word = 0;
    std::memcpy(&word, &single, sizeof word);
    add_word(word);
  };
  for (std::size_t v = 0; v < mesh.vertices.size(); ++v) {
    const bool counted = sums[v].y() > 0;
    const double thickness = counted ? sums[v].x() / sums[v].y() : 0;
    for (const double coordinate : mesh.vertices[v]) add_float(coordinate);
    for (const std::uint8_t channel : film_colour(thickness / film.mean)) {
      bytes += char(counted ? channel : 140);
    }
    add_float(1e6 * thickness);
  }
  for (const auto& face : mesh.faces) {
    bytes += char(3);
    for (const std::uint32_t vertex : face) add_word(vertex);
  }
  out.write(bytes.data(), std::streamsize(bytes.size()));
}

}  // namespace spraykin
