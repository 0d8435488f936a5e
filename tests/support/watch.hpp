#pragma once

/// Judges a stream of commands against the joint limits, from the positions alone.

#include <algorithm>
#include <array>

#include "spraykin/types.hpp"

namespace support {

class LimitWatch {
 public:
  using Joints = spraykin::Vector<double, spraykin::dynamic>;

  /// The arm is at rest at `start`.
  template <int N>
  LimitWatch(const spraykin::JointLimits<double, N>& limits, const Joints& start)
      : limits_{limits.lower, limits.upper, limits.velocity, limits.acceleration, limits.jerk},
        position_(start),
        velocity_(Joints::Zero(start.size())),
        acceleration_(velocity_) {}

  /// The arm has long been moving at `velocity`, and is now at `position`.
  void restart(const Joints& position, const Joints& velocity) {
    position_ = position;
    velocity_ = velocity;
    acceleration_.setZero();
  }

  /// The name of a limit that this step breaks, or null. A joint that is beyond its range may only
  /// stay or come back. Acceleration and jerk are divided differences.
  const char* broken(const Joints& position, double period) {
    const char* name = position.allFinite() ? nullptr : "finite";
    if (periods_[0] == 0) periods_ = {period, period};
    const bool smooth = limits_.jerk.minCoeff() < spraykin::unlimited;
    for (int j = 0; j < position.size(); ++j) {
      const double velocity = (position[j] - position_[j]) / period;
      const double change = velocity - velocity_[j];
      const double acceleration = 2 * change / (period + periods_[0]);
      const double jerk =
          3 * (acceleration - acceleration_[j]) / (period + periods_[0] + periods_[1]);
      if (position[j] > std::max(limits_.upper[j], position_[j]) + 1e-12 ||
          position[j] < std::min(limits_.lower[j], position_[j]) - 1e-12) {
        name = "position";
      }
      if (std::abs(velocity) > limits_.velocity[j] + 1e-9) name = "velocity";
      const double span =
          std::min(smooth ? spraykin::unlimited : period, (period + periods_[0]) / 2);
      if (std::abs(change) > limits_.acceleration[j] * span + 1e-9) name = "acceleration";
      if (std::abs(jerk) > limits_.jerk[j] + 1e-4) name = "jerk";
      velocity_[j] = velocity;
      acceleration_[j] = acceleration;
    }
    position_ = position;
    periods_ = {period, periods_[0]};
    return name;
  }

  [[nodiscard]] const Joints& velocity() const { return velocity_; }
  [[nodiscard]] const Joints& acceleration() const { return acceleration_; }

 private:
  spraykin::JointLimits<double, spraykin::dynamic> limits_;
  Joints position_, velocity_, acceleration_;
  std::array<double, 2> periods_{};
};

}  // namespace support
