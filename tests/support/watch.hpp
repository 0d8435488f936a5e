#pragma once

/// Judges a stream of commands against the joint limits, from the positions alone.

#include <algorithm>
#include <string>

#include "spraykin/types.hpp"

namespace support {

class LimitWatch {
 public:
  using Joints = spraykin::Vector<double, spraykin::dynamic>;

  /// The arm is at rest at `start`.
  template <int N>
  LimitWatch(const spraykin::JointLimits<double, N>& limits, const Joints& start)
      : limits_{limits.lower, limits.upper, limits.velocity, limits.acceleration},
        position_(start),
        velocity_(Joints::Zero(start.size())) {}

  /// The name of a limit that this step breaks, or null. A joint that is beyond its range may only
  /// stay or come back.
  const char* broken(const Joints& position, double period) {
    const char* name = position.allFinite() ? nullptr : "finite";
    for (int j = 0; j < position.size(); ++j) {
      const double velocity = (position[j] - position_[j]) / period;
      if (position[j] > std::max(limits_.upper[j], position_[j]) + 1e-12 ||
          position[j] < std::min(limits_.lower[j], position_[j]) - 1e-12) {
        name = "position";
      }
      if (std::abs(velocity) > limits_.velocity[j] + 1e-9) name = "velocity";
      if (std::abs(velocity - velocity_[j]) > limits_.acceleration[j] * period + 1e-9) {
        name = "acceleration";
      }
      velocity_[j] = velocity;
    }
    position_ = position;
    return name;
  }

  [[nodiscard]] const Joints& velocity() const { return velocity_; }

 private:
  spraykin::JointLimits<double, spraykin::dynamic> limits_;
  Joints position_;
  Joints velocity_;
};

}  // namespace support
