#pragma once
/// Distance and ray queries on the real triangles of a mesh.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/surface/detail/triangle.hpp"
#include "spraykin/surface/mesh_measures.hpp"

namespace spraykin {

struct MeshHit {
  double distance = unlimited;  ///< m
  std::size_t face = 0;         ///< Index into the mesh's faces.

  [[nodiscard]] bool ok() const noexcept { return distance < unlimited; }
};

/// A tree of boxes over a copy of a mesh. Queries are exact, allocate nothing, and may run on many
/// threads at once. A query that is not finite gives NaN as a distance, and a miss as a ray.
class MeshIndex {
 public:
  /// `pose` is the part's frame in the frame of the queries.
  template <class = void>
  explicit MeshIndex(const Mesh& mesh, const Pose& pose = Pose::Identity()) {
    detail::require_mesh(mesh);
    detail::require_rigid("pose", pose);
    vertices_.reserve(mesh.vertices.size());
    for (const Eigen::Vector3d& vertex : mesh.vertices) vertices_.emplace_back(pose * vertex);
    std::vector<Centre> centres;
    centres.reserve(mesh.faces.size());
    for (const auto& [a, b, c] : mesh.faces) {
      const Eigen::Vector3d sum = vertices_[a] + vertices_[b] + vertices_[c];
      centres.push_back({sum.cast<float>(), std::uint32_t(centres.size())});
    }
    faces_.reserve(centres.size());
    nodes_.reserve(centres.size() * 2 / 3 + 1);
    build(mesh, centres.data(), centres.data() + centres.size());
  }

  /// From a point to the nearest triangle, or `limit` if that is less. A small limit is faster.
  [[nodiscard]] double distance(const Eigen::Vector3d& point,
                                double limit = unlimited) const noexcept {
    if (!point.allFinite()) return std::nan("");
    const MeshHit nearest = search(
        limit * limit, [&](const Box& box) { return box.squaredExteriorDistance(point); },
        [&](const detail::Triangle& triangle) { return triangle.square_to(point); });
    return nearest.ok() ? std::sqrt(nearest.distance) : limit;
  }

  /// The same from the segment between two points; 0 if it passes through a triangle. It is much
  /// faster if the result may be too high by the share `error`.
  [[nodiscard]] double distance(const Eigen::Vector3d& from, const Eigen::Vector3d& to,
                                double limit = unlimited, double error = 0) const noexcept {
    if (!from.allFinite() || !to.allFinite()) return std::nan("");
    const Eigen::Vector3d step = to - from;
    const Box hull(from.cwiseMin(to), from.cwiseMax(to));
    const auto bound = [&](const Box& box) {
      const double round = std::sqrt(detail::square_to_segment(box.center(), from, step)) -
                           box.diagonal().norm() / 2;
      return (1 + error) * (1 + error) *
             std::max(box.squaredExteriorDistance(hull), round > 0 ? round * round : 0);
    };
    const MeshHit nearest = search(limit * limit, bound, [&](const detail::Triangle& triangle) {
      return triangle.square_to(from, step);
    });
    return nearest.ok() ? std::sqrt(nearest.distance) : limit;
  }

  /// The first triangle within `range` along a unit `direction`, met from either side.
  [[nodiscard]] MeshHit intersect(const Eigen::Vector3d& origin, const Eigen::Vector3d& direction,
                                  double range = unlimited) const noexcept {
    if (!origin.allFinite() || !direction.allFinite()) return {};
    const Eigen::Vector3d inverse =
        direction.unaryExpr([](double d) { return std::abs(d) > 1e-100 ? 1 / d : 1e100; });
    const auto entry = [&](const Box& box) {
      double enter = 0;
      double leave = unlimited;
      for (int axis = 0; axis < 3; ++axis) {
        const double low = (box.min()[axis] - 1e-9 - origin[axis]) * inverse[axis];
        const double high = (box.max()[axis] + 1e-9 - origin[axis]) * inverse[axis];
        enter = std::max(enter, std::min(low, high));
        leave = std::min(leave, std::max(low, high));
      }
      if (enter > leave) enter = unlimited;
      return enter;
    };
    return search(range, entry, [&](const detail::Triangle& triangle) {
      double along = triangle.crossing(origin, direction);
      if (!(along >= 0)) along = unlimited;
      return along;
    });
  }

 private:
  using Box = Eigen::AlignedBox3d;
  struct Centre {
    Eigen::Vector3f position;
    std::uint32_t face;
  };
  struct Face {
    std::array<std::uint32_t, 3> corners;
    std::uint32_t number;
  };
  /// A leaf holds `count` faces from `index`. Otherwise the children are the next node and `index`.
  struct Node {
    Box box;
    std::uint32_t index = 0;
    std::uint32_t count = 0;
  };

  template <class = void>
  void build(const Mesh& mesh, Centre* begin, Centre* end) {
    const std::size_t self = nodes_.size();
    nodes_.emplace_back();
    if (end - begin <= 6) {
      nodes_[self].index = std::uint32_t(faces_.size());
      nodes_[self].count = std::uint32_t(end - begin);
      for (const Centre* centre = begin; centre != end; ++centre) {
        faces_.push_back({mesh.faces[centre->face], centre->face});
        for (const auto corner : faces_.back().corners) nodes_[self].box.extend(vertices_[corner]);
      }
      return;
    }
    Eigen::AlignedBox3f spread;
    for (const Centre* centre = begin; centre != end; ++centre) spread.extend(centre->position);
    int axis = 0;
    spread.sizes().maxCoeff(&axis);
    Centre* middle = begin + (end - begin) / 2;
    std::nth_element(begin, middle, end, [axis](const Centre& a, const Centre& b) {
      return a.position[axis] < b.position[axis];
    });
    build(mesh, begin, middle);
    nodes_[self].index = std::uint32_t(nodes_.size());
    build(mesh, middle, end);
    nodes_[self].box = nodes_[self + 1].box.merged(nodes_[nodes_[self].index].box);
  }

  /// The face of least `cost` under `limit`, given a lower `bound` on the cost within a box.
  template <class Bound, class Cost>
  [[nodiscard]] MeshHit search(double limit, const Bound& bound, const Cost& cost) const noexcept {
    struct Pending {
      double bound;
      std::uint32_t node;
    };
    std::array<Pending, 40> stack;  // Each level halves the faces, and adds one entry.
    std::size_t size = 0;
    stack[size++] = {bound(nodes_[0].box), 0};
    MeshHit best;
    while (size > 0) {
      const Pending top = stack[--size];
      if (!(top.bound < limit)) continue;
      const Node& node = nodes_[top.node];
      if (node.count == 0) {
        Pending first{bound(nodes_[top.node + 1].box), top.node + 1};
        Pending second{bound(nodes_[node.index].box), node.index};
        if (second.bound < first.bound) std::swap(first, second);
        stack[size++] = second;
        stack[size++] = first;
      }
      for (std::uint32_t i = 0; i < node.count; ++i) {
        const Face& face = faces_[node.index + i];
        const auto& [a, b, c] = face.corners;
        const double value = cost(detail::Triangle{vertices_[a], vertices_[b], vertices_[c]});
        if (value < limit) {
          limit = value;
          best = {value, face.number};
        }
      }
    }
    return best;
  }

  std::vector<Eigen::Vector3d> vertices_;
  std::vector<Face> faces_;
  std::vector<Node> nodes_;
};

}  // namespace spraykin
