#pragma once
/// The torque that the joints lose to friction.

#include <cmath>
#include <vector>

#include "spraykin/robot/chain.hpp"

namespace spraykin::detail {

class JointFriction {
 public:
  /// rad/s or m/s. Dry friction builds up over about this speed, so that a joint at rest has none,
  /// whatever the rounding of its position.
  static constexpr double creep = 0.01;

  /// The two shares are those of `EnergySettings`. A mimic joint has no gear of its own, so it gets
  /// no default.
  template <int N>
  JointFriction(const Chain<double, N>& chain, double default_friction, double default_damping) {
    for (std::size_t i = 0; i < chain.joints().size(); ++i) {
      const Joint& joint = chain.joints()[i];
      const double effort = joint.effort < unlimited && !joint.mimic ? joint.effort : 0;
      joints_.push_back({chain.driver(int(i)), joint.mimic ? joint.mimic->multiplier : 1,
                         joint.friction.value_or(default_friction * effort),
                         joint.damping.value_or(default_damping * effort / joint.velocity)});
    }
  }

  /// Adds it to `torque`. Both have an entry for each degree of freedom.
  void add(const double* velocity, double* torque) const noexcept {
    for (const Loss& joint : joints_) {
      const double v = joint.multiplier * velocity[joint.driver];
      torque[joint.driver] +=
          joint.multiplier * v * (joint.damping + joint.dry / std::sqrt(v * v + creep * creep));
    }
  }

 private:
  struct Loss {
    int driver;
    double multiplier, dry, damping;
  };
  std::vector<Loss> joints_;
};

}  // namespace spraykin::detail
