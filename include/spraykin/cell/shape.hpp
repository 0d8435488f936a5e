#pragma once
/// Shapes, and the named bodies that they make up.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/surface/mesh.hpp"

namespace spraykin {

enum class ShapeKind { box, cylinder, sphere, mesh };

/// Make one with the functions below. Primitives are solid, and centred on their pose.
struct Shape {
  ShapeKind kind = ShapeKind::box;
  Eigen::Vector3d size{0, 0, 0};  ///< A primitive's whole extent along its x, y and z, m.
  Pose pose = Pose::Identity();   ///< In its body's frame.
  std::shared_ptr<const Mesh> mesh{};
  /// Each closed shell of a mesh is a solid, unless this is set: for a booth round the arm.
  bool hollow = false;
};

inline Shape box_shape(const Eigen::Vector3d& edges, const Pose& pose = Pose::Identity()) {
  return {ShapeKind::box, edges, pose};
}

/// Along the z axis of `pose`.
inline Shape cylinder_shape(double radius, double length, const Pose& pose = Pose::Identity()) {
  return {ShapeKind::cylinder, {2 * radius, 2 * radius, length}, pose};
}

inline Shape sphere_shape(double radius, const Pose& pose = Pose::Identity()) {
  return {ShapeKind::sphere, {2 * radius, 2 * radius, 2 * radius}, pose};
}

inline Shape mesh_shape(Mesh mesh, const Pose& pose = Pose::Identity()) {
  return {ShapeKind::mesh, {0, 0, 0}, pose, std::make_shared<const Mesh>(std::move(mesh))};
}

/// As a body's `link`: it stands still in the robot's base frame.
inline constexpr int fixed_link = -1;

struct Body {
  std::string name;
  std::vector<Shape> shapes;
  int link = fixed_link;  ///< The link that carries it, in whose frame its shapes are given.
  /// It is fixed to that link but no part of it, as a tool or a table is, and so has no neighbours.
  bool mounted = false;
};

using NamePair = std::pair<std::string, std::string>;

}  // namespace spraykin
