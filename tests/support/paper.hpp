#pragma once

/// The paper's robot, surfaces and patterns.

#include <array>

#include "spraykin/path/lawn_mower.hpp"
#include "spraykin/robot/universal_robots.hpp"
#include "spraykin/spray/settings.hpp"
#include "spraykin/surface/height_field.hpp"
#include "spraykin/surface/plane.hpp"
#include "spraykin/surface/polynomial.hpp"

namespace support::paper {

using Joints = spraykin::Vector<double, 6>;

inline spraykin::Chain<double, 6> arm() { return spraykin::universal_robot("ur5_paper"); }

/// With one acceleration limit for all joints.
inline spraykin::Chain<double, 6> arm(double acceleration) {
  return arm().with_acceleration_limit(acceleration);
}

inline spraykin::Plane table() { return spraykin::Plane{-0.45}; }
inline Joints start() { return {-2.072607, -0.573538, 1.994503, -2.991761, -1.570796, 0.0}; }

/// `index` is 0, 1 or 2.
inline spraykin::LawnMower pattern(int index, double laps = 2) {
  return {
      {0.15, 0.50}, std::array{0.3, 0.2, 0.1}[index], std::array{0.07, 0.12, 0.16}[index], laps};
}

/// z = (x − 0.5)² + 0.2 y − 0.4
inline spraykin::HeightField<spraykin::Polynomial> curved() {
  return spraykin::HeightField{
      spraykin::Polynomial{{{-0.15, 0, 0}, {-1, 1, 0}, {1, 2, 0}, {0.2, 0, 1}}}};
}
inline spraykin::LawnMower curved_pattern() { return {{0.35, -0.55}, 0.4, 0.2}; }
inline Joints curved_guess() { return {1.97, -0.48, 1.60, -2.69, -1.57, 0.0}; }

/// At full speed throughout, as in the paper's tables.
inline spraykin::SpraySettings settings(spraykin::Method method, double speed = 0.15) {
  spraykin::SpraySettings result;
  result.method = method;
  result.speed = speed;
  result.ramp = false;
  return result;
}

}  // namespace support::paper
