#pragma once
/// A polygon cut into triangles that cover it exactly, concave or not.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "spraykin/surface/mesh.hpp"

namespace spraykin::detail {

/// Ear clipping in the polygon's mean plane. One object serves many polygons, to reuse its memory.
class Triangulator {
 public:
  /// Adds the polygon's triangles to `mesh.faces`. False if it crosses itself so that no ear is
  /// left to clip.
  bool add(Mesh& mesh, const std::uint32_t* corners, std::size_t count) {
    project(mesh, corners, count);
    reflex_.clear();
    for (std::size_t i = 0; i < count; ++i) {
      if (turn(i) <= flat_) reflex_.push_back(i);
    }
    std::size_t at = 1;
    const auto clip = [&] {
      const Corner& ear = ring_[at];
      mesh.faces.push_back({corners[ear.before], corners[at], corners[ear.after]});
      ring_[ear.before].after = ear.after;
      ring_[ear.after].before = ear.before;
      const auto settled = [&](std::size_t i) {
        return i == at || ((i == ear.before || i == ear.after) && turn(i) > flat_);
      };
      reflex_.erase(std::remove_if(reflex_.begin(), reflex_.end(), settled), reflex_.end());
      at = ear.before;
    };
    for (std::size_t left = count, tried = 0; left > 3;) {
      // A corner without area is a last resort: clipping it can only leave a sliver.
      if (tried < left ? is_ear(at) : std::abs(turn(at)) <= flat_) {
        clip();
        --left;
        tried = 0;
      } else if (++tried > 2 * left) {
        return false;
      } else {
        at = ring_[at].after;
      }
    }
    // A warped quad can look crossed from any side, and either diagonal is then as good.
    if (count > 4 && turn(at) < -sliver_) return false;
    clip();
    return true;
  }

 private:
  struct Corner {
    Eigen::Vector2d point;
    std::size_t before;
    std::size_t after;
  };

  /// Fills `ring_` so that it runs anticlockwise.
  void project(const Mesh& mesh, const std::uint32_t* corners, std::size_t count) {
    const auto offset = [&](std::size_t i) -> Eigen::Vector3d {
      return mesh.vertices[corners[i]] - mesh.vertices[corners[0]];
    };
    Eigen::Vector3d normal{0, 0, 0};
    Eigen::Vector3d widest{0, 0, 0};
    double reach = 0;
    for (std::size_t i = 1; i + 1 < count; ++i) {
      const Eigen::Vector3d area = offset(i).cross(offset(i + 1));
      normal += area;
      if (area.squaredNorm() > widest.squaredNorm()) widest = area;
      reach = std::max(reach, offset(i).squaredNorm());
    }
    flat_ = 1e-14 * reach;
    sliver_ = 1e-5 * reach;
    if (normal.norm() <= flat_) normal = widest;
    const Eigen::Vector3d z = normal.norm() > 0 ? normal.normalized() : Eigen::Vector3d::UnitZ();
    const Eigen::Vector3d x = z.unitOrthogonal();
    const Eigen::Vector3d y = z.cross(x);
    ring_.clear();
    for (std::size_t i = 0; i < count; ++i) {
      ring_.push_back(
          {{x.dot(offset(i)), y.dot(offset(i))}, (i + count - 1) % count, (i + 1) % count});
    }
  }

  static double side(const Eigen::Vector2d& a, const Eigen::Vector2d& b, const Eigen::Vector2d& c) {
    return (b.x() - a.x()) * (c.y() - a.y()) - (b.y() - a.y()) * (c.x() - a.x());
  }

  [[nodiscard]] double turn(std::size_t i) const {
    return side(ring_[ring_[i].before].point, ring_[i].point, ring_[ring_[i].after].point);
  }

  [[nodiscard]] bool is_ear(std::size_t i) const {
    const Eigen::Vector2d& a = ring_[ring_[i].before].point;
    const Eigen::Vector2d& b = ring_[i].point;
    const Eigen::Vector2d& c = ring_[ring_[i].after].point;
    if (a == b || b == c || a == c) return true;
    if (!(turn(i) > flat_)) return false;
    return std::none_of(reflex_.begin(), reflex_.end(), [&](std::size_t other) {
      const Eigen::Vector2d& p = ring_[other].point;
      if (side(c, a, p) < -flat_ || side(a, b, p) < -flat_ || side(b, c, p) < -flat_) return false;
      // A polygon with a hole visits the two ends of the bridge to it twice.
      return p != a && p != b && p != c;
    });
  }

  std::vector<Corner> ring_;
  std::vector<std::size_t> reflex_;  ///< Only these corners can lie inside an ear.
  double flat_ = 0;                  ///< Twice an area that is rounding error of doubles.
  double sliver_ = 0;                ///< Twice an area that is rounding error of a file's digits.
};

}  // namespace spraykin::detail
