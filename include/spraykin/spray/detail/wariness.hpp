#pragma once
/// How `continuous` passes a singularity of the wrist, where the arm can move the spot but can
/// hardly turn the gun.
///
/// A gun that leans freely gets there with its cone used up, and the other joints must then do the
/// wrist's work. So as the arm loses the freedom to turn the gun, the gun is drawn back towards the
/// normal. If the joints' path still bends too sharply, the spot slows while they have the
/// acceleration left to do so.

#include <algorithm>
#include <cmath>
#include <utility>

#include "spraykin/control/detail/joint_motion.hpp"

namespace spraykin::detail {

template <int N>
class Wariness {
 public:
  explicit Wariness(int joints) noexcept : slope_(joints) {}

  /// 1/s, as `SpraySettings::centring`.
  [[nodiscard]] double centring() const noexcept { return 2 * alarm_; }
  /// Of full speed.
  [[nodiscard]] double share() const noexcept { return share_; }
  [[nodiscard]] bool calm() const noexcept { return alarm_ == 0 && share_ == 1; }

  /// Whether it is time to `survey` again.
  bool due(double period) noexcept {
    since_ += period;
    return since_ >= (calm() ? 0.1 : 0);
  }

  /// `freedom` is about the least rate at which the joints turn the gun while they hold the spot.
  void survey(double freedom) noexcept {
    if (calm()) pace_ = load_ = 0;
    const double alarm = std::clamp((0.2 - freedom) / 0.1, 0.0, 1.0);
    alarm_ = std::clamp(alarm, alarm_ - since_ / 2, alarm_ + std::min(since_, 0.01) / 0.2);
    since_ = 0;
  }

  /// After a step at `pace` times the full speed.
  void watch(const JointMotion<N>& motion, const Row<N>& limits, double pace,
             double period) noexcept {
    const bool follows_on = std::exchange(pace_, pace) > 0.02;
    double load = 0;  // Of the acceleration limits, by the bend of the joints' path at full speed.
    for (int j = 0; j < slope_.size() && pace > 0.02; ++j) {
      const double slope = motion.velocity()[j] / pace;
      const double bend = std::abs(slope - std::exchange(slope_[j], slope)) / (pace * period);
      if (follows_on) load = std::max(load, bend / limits[j]);
    }
    load_ += (load - load_) * period / (period + 0.02);
    const double allowed = alarm_ > 0 ? std::sqrt(0.25 / (load_ + 1e-9)) : 1;
    const double fall = 0.4 * share_ * period / std::max(motion.braking_time(), 0.05);
    share_ = std::clamp(std::clamp(allowed, 0.05, 1.0), share_ - fall, share_ + period);
  }

 private:
  Row<N> slope_;  // The joints' velocities at full speed.
  double alarm_ = 0;
  double share_ = 1;
  double load_ = 0;
  double pace_ = 0;
  double since_ = 0;
};

}  // namespace spraykin::detail
