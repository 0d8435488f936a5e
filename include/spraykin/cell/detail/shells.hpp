#pragma once
/// The connected pieces of a mesh, and which of them are closed.

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "spraykin/surface/mesh.hpp"

namespace spraykin::detail {

using Indices = std::vector<std::uint32_t>;

/// Spreads the bits of a key over all of the result.
constexpr std::uint64_t scrambled(std::uint64_t key) noexcept {
  key = (key ^ (key >> 31)) * 0x9E3779B97F4A7C15U;
  key = (key ^ (key >> 29)) * 0xD6E8FEB86659FD93U;
  return key ^ (key >> 32);
}

/// For each vertex, the first one at the very same place.
inline Indices welded(const Mesh& mesh) {
  constexpr std::uint32_t none = ~std::uint32_t(0);
  std::size_t slots = 2;
  while (slots < 2 * mesh.vertices.size()) slots *= 2;
  Indices table(slots, none);
  Indices first(mesh.vertices.size());
  for (std::uint32_t i = 0; i < first.size(); ++i) {
    const Triple3d point = mesh.vertices[i];
    std::uint64_t key = 0;
    for (const double value : {point.x + 0.0, point.y + 0.0, point.z + 0.0}) {  // −0 becomes 0.
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      key = scrambled(key ^ bits);
    }
    first[i] = i;
    if (!is_finite(point)) continue;  // No face uses it.
    std::size_t slot = key & (slots - 1);
    while (table[slot] != none && squared_norm(point - mesh.vertices[table[slot]]) > 0) {
      slot = (slot + 1) & (slots - 1);
    }
    if (table[slot] == none) table[slot] = i;
    first[i] = table[slot];
  }
  return first;
}

/// Faces that share a vertex are of one shell, which is known by one of its vertices.
class Shells {
 public:
  explicit Shells(const Mesh& mesh) : same_(welded(mesh)), leader_(same_), rim_(same_.size(), 0) {
    for (const auto& [a, b, c] : mesh.faces) {
      const std::uint32_t leader = of(a);
      leader_[of(b)] = leader;
      leader_[of(c)] = leader;
    }
    // In a closed shell each edge comes an even number of times, so the edges' keys cancel.
    for (const auto& face : mesh.faces) {
      std::uint64_t& rim = rim_[of(face[0])];
      for (std::size_t i = 0; i < 3; ++i) {
        const std::uint64_t from = same_[face[i]];
        const std::uint64_t to = same_[face[(i + 1) % 3]];
        if (from != to) rim ^= scrambled(from < to ? from << 32 | to : to << 32 | from);
      }
    }
  }

  [[nodiscard]] std::uint32_t same(std::uint32_t vertex) const noexcept { return same_[vertex]; }
  [[nodiscard]] bool closed(std::uint32_t shell) const noexcept { return rim_[shell] == 0; }

  std::uint32_t of(std::uint32_t vertex) noexcept {
    while (leader_[vertex] != vertex) vertex = leader_[vertex] = leader_[leader_[vertex]];
    return vertex;
  }

 private:
  Indices same_;
  Indices leader_;
  std::vector<std::uint64_t> rim_;
};

}  // namespace spraykin::detail
