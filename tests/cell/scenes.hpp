#pragma once
/// Small arms and shapes whose distances are known.

#include <vector>

#include "spraykin/cell/cell.hpp"
#include "spraykin/cell/triangles.hpp"
#include "support/random.hpp"

namespace scenes {
using namespace spraykin;

inline Pose at(double x, double y, double z) { return make_pose({x, y, z}); }

inline Cell::Joints posture(std::initializer_list<double> values) {
  Cell::Joints q;
  q.resize(Eigen::Index(values.size()));
  std::copy(values.begin(), values.end(), q.data());
  return q;
}

inline Cell::Joints any_posture(support::Random& random, int size, double range = 2) {
  Cell::Joints q;
  q.resize(size);
  for (int j = 0; j < size; ++j) q[j] = random(-range, range);
  return q;
}

/// The same shape as a closed mesh.
inline Shape meshed(const Shape& shape) { return mesh_shape(triangles({"shape", {shape}})); }

/// Turns about z at each of 0, 1, 2, ... m along x. Its gun points up from 1 m beyond the last.
inline Chain<> planar_arm(int count) {
  std::vector<Joint> joints(count);
  for (int i = 1; i < count; ++i) joints[i].origin = at(1, 0, 0);
  return Chain<>(joints, at(1, 0, 0));
}

/// A bar, 0.1 m square, for each link of that arm, and a foot. There is no gun.
inline CellLayout planar_layout(int count) {
  CellLayout layout;
  layout.gun.reset();
  layout.arm.bodies.push_back({"foot", {box_shape({0.2, 0.2, 0.5}, at(0, 0, -0.35))}});
  for (int i = 0; i < count; ++i) {
    layout.arm.bodies.push_back(
        {"bar " + std::to_string(i + 1), {box_shape({1, 0.1, 0.1}, at(0.5, 0, 0))}, i});
  }
  return layout;
}

inline Shape any_shape(support::Random& random, double reach) {
  const Pose pose = random.pose(reach);
  const Eigen::Vector3d size{random(0.02, 0.3), random(0.02, 0.3), random(0.02, 0.3)};
  const int kind = random.integer(0, 3);
  if (kind == 0) return box_shape(size, pose);
  if (kind == 1) return sphere_shape(size.x() / 3, pose);
  const Shape cylinder = cylinder_shape(size.x() / 3, size.z(), pose);
  return kind == 2 ? cylinder : meshed(cylinder);
}

struct Scene {
  Chain<> arm;
  CellLayout layout;
};

/// Five joints of any kind, one of them a mimic, with a side link, a turntable and every shape.
inline Scene any_scene(support::Random& random) {
  std::vector<Joint> joints = random.joints(5);
  joints[3].mimic = Mimic{1, -1.5, 0.2};
  Scene scene{Chain<>(joints, random.pose()), {}};
  Joint side = random.joints(1)[0];
  side.mimic = Mimic{2, 2, 0.1};
  scene.layout.arm.side_links.push_back({0, side});
  for (int link = fixed_link; link < 6; ++link) {
    scene.layout.arm.bodies.push_back(
        {"link " + std::to_string(link), {any_shape(random, 0.1)}, link});
  }
  scene.layout.part = {any_shape(random, 0.8)};
  scene.layout.turntable = random.pose(0.8);
  scene.layout.floor = -1;
  scene.layout.obstacles.push_back({"stand", {any_shape(random, 0.8), any_shape(random, 0.8)}});
  return scene;
}

}  // namespace scenes
