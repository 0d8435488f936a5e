#pragma once
/// Seeded jobs for the loop: some that a real cell would run, and some that nothing could.

#include "support/random.hpp"
#include "support/spray.hpp"

namespace support {

struct RandomJob {
  spraykin::Chain<> arm;
  spraykin::AnySurface surface;
  spraykin::LawnMower path;
  spraykin::SpraySettings settings;
  Sprayer::Joints start;
};

namespace jobs {
using namespace spraykin;

/// A D-H arm with right angles is singular at zero, and often everywhere.
inline Chain<> random_arm(Random& random, int count) {
  if (random.chance(0.6)) return Chain<>(random.joints(count), random.pose(0.1));
  std::vector<DhRow> table(count);
  for (DhRow& row : table) {
    row = {random.chance(0.5) ? random(0.1, 0.5) : 0, pi / 2 * random.integer(-1, 1),
           random.chance(0.5) ? random(0.1, 0.3) : 0};
  }
  return dh_chain(table);
}

inline JointLimits<double, dynamic> random_limits(Random& random, const Sprayer::Joints& start) {
  auto limits = JointLimits<double, dynamic>::none(int(start.size()));
  for (int j = 0; j < start.size(); ++j) {
    if (random.chance(0.8)) {
      limits.lower[j] = start[j] - (random.chance(0.05) ? random(-0.2, 0) : random(0, 2));
      limits.upper[j] = limits.lower[j] + (random.chance(0.03) ? 0 : random(1.8, 4));
    }
    if (random.chance(0.9)) limits.velocity[j] = random(0.2, 4);
    if (random.chance(0.9)) limits.acceleration[j] = std::pow(10, random(-0.3, 1.7));
  }
  return limits;
}

inline AnySurface random_surface(Random& random, const Pose& pose) {
  const int kind = random.integer(0, 2);
  if (kind == 0) return Plane(0, pose);
  if (kind == 1) return Cylinder(0.3, 1, pose * make_pose({0, 0, -0.3}, {0, -pi / 2, 0}));
  return HeightField(
      Polynomial({{random(-1, 1), 2, 0}, {random(-1, 1), 1, 1}, {random(-1, 1), 0, 2}}), pose);
}

/// Any arm, limits and start.
inline RandomJob wild(Random& random) {
  const int count = random.integer(3, 8);
  const Sprayer::Joints start = random.vector(count, random.chance(0.2) ? 0 : 1.5);
  auto limits = random_limits(random, start);
  if (random.chance(0.25)) {
    for (double& jerk : limits.jerk) jerk = std::pow(10, random(1.5, 3.7));
  }
  const Chain<> arm = random_arm(random, count).with_limits(limits);

  SpraySettings settings;
  settings.speed = random(0.02, 0.6);
  settings.standoff = random(0.15, 0.4);
  settings.max_tilt = random.chance(0.1) ? 0 : radians(random(2, 40));
  settings.period = std::array{0.008, 0.002, 0.001}[random.integer(0, 2)];
  if (random.chance(0.2)) settings.max_roll = radians(random(2, 30));
  if (random.chance(0.2)) settings.centring = 2;

  // Some starts are on the path and perpendicular; the others are not.
  const double astray = random.chance(0.6) ? 0 : 1;
  Pose gun = make_pose(arm.forward(start).position);
  gun.linear() = arm.forward(start).rotation;
  const Eigen::Vector3d lean = astray * random.vector(3, 0.4) + Eigen::Vector3d(pi, 0, 0);
  const AnySurface surface = random_surface(
      random, gun * make_pose({0, 0, settings.standoff + astray * random(-0.05, 0.05)}, lean));
  const double lead_in = settings.speed * (0.55 * settings.speed + 2 * settings.period);
  const double length = random(0, 0.3);
  return {arm, surface, LawnMower({lead_in, 0}, length, random(0.02, 0.15)), settings, start};
}

/// A Universal Robots arm, with a part well within its reach.
inline RandomJob feasible(Random& random) {
  Chain<> arm =
      universal_robot<double, dynamic>(std::array{"ur5", "ur5e", "ur10e"}[random.integer(0, 2)]);
  if (random.chance(0.85)) arm = arm.with_acceleration_limit(random(3, 15));
  if (random.chance(0.35)) arm = arm.with_jerk_limit(std::pow(10, random(2.3, 3.7)));
  SpraySettings settings;
  settings.speed = random(0.1, 0.35);
  settings.standoff = random(0.2, 0.3);
  settings.max_tilt = radians(random(5, 25));
  settings.period = std::array{0.008, 0.004, 0.002}[random.integer(0, 2)];
  const AnySurface surface =
      HeightField(Polynomial({{random(-0.3, 0.3), 2, 0}, {random(-0.3, 0.3), 0, 2}}),
                  make_pose({0.42, 0.25, -0.2}));
  const double length = random(0.05, 0.15);
  const LawnMower path({-0.05, -0.05}, length, random(0.04, 0.08));
  const paper::Joints guess{-2.4, -1.3, 2.0, -2.3, -1.6, 0.0};
  return {arm, surface, path, settings,
          start_posture(arm, surface, AnyPath(path), settings, guess)};
}

}  // namespace jobs
}  // namespace support
