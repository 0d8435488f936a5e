#pragma once
/// A plan as a curve, and how fast an arm can run it.

#include <algorithm>
#include <cmath>
#include <memory>

#include "spraykin/control/settings.hpp"
#include "spraykin/detail/row.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin::detail {

/// A place on it counts samples. Copies share the plan.
class PlanTrack {
 public:
  /// With `rests`, the plan starts and ends at rest; otherwise it goes straight on at both ends.
  template <class Limits>
  SPRAYKIN_COLD PlanTrack(Trajectory plan, const Limits& limits, bool rests)
      : plan_(std::make_shared<const Trajectory>(std::move(plan))), rests_(rests) {
    require_trajectory(*plan_, limits.size());
    require(plan_->size() > 1, "the number of samples in the plan", 1, "at least 2");
    spacing_ = (plan_->back().time - plan_->front().time) / last();
    double most = 1 + 1e-6;
    for (std::size_t k = 0; k < plan_->size(); ++k) {
      const double time = (*plan_)[k].time;
      if (!(std::abs(time - plan_->front().time - double(k) * spacing_) < 1e-3 * spacing_)) {
        reject("the plan's samples must be evenly spaced, but one is at " + to_text(time) + " s");
      }
      const auto velocity = velocity_before(*plan_, k);
      const auto acceleration = acceleration_at(*plan_, k);
      for (int j = 0; j < limits.size(); ++j) {
        const auto limit = double(limits.acceleration[j]);
        rise_time_ = std::max(rise_time_, 4 * std::abs(velocity[j]) /
                                              (limit < unlimited ? limit : default_acceleration));
        for (const auto& [cause, load] :
             {std::pair{Cause::joint_velocity, std::abs(velocity[j]) / double(limits.velocity[j])},
              {Cause::joint_acceleration, std::sqrt(std::abs(acceleration[j]) / limit)}}) {
          if (load <= most) continue;
          most = load;
          pace_ = {Status::slowed, cause, j, 0.98 / load};  // The rest is for a jittering period.
        }
      }
    }
  }

  [[nodiscard]] double spacing() const noexcept { return spacing_; }  ///< s
  [[nodiscard]] double last() const noexcept { return double(plan_->size() - 1); }
  [[nodiscard]] bool rests() const noexcept { return rests_; }
  /// The one pace at which all of the plan keeps the limits, so that its coat stays even; and what
  /// holds it under 1.
  [[nodiscard]] const StepReport& pace() const noexcept { return pace_; }
  /// From rest to full pace, anywhere, with a quarter of the acceleration limits.
  [[nodiscard]] double rise_time() const noexcept { return rise_time_; }

  [[nodiscard]] const Sample& sample_at(double index) const noexcept {
    return (*plan_)[std::size_t(std::clamp(index, 0.0, last()))];
  }

  /// The B-spline over what `read` takes from the samples. It rounds them off a little, and adds no
  /// velocity or acceleration. From rest, it needs one more place at each end.
  template <class Read>
  [[nodiscard]] auto between(double place, const Read& read) const noexcept {
    const auto at = [&](double index) {
      const double end = std::clamp(index, 0.0, last());
      const auto value = read(sample_at(end));
      if (rests_ || index == end) return value;
      return value + (value + read(sample_at(end == 0 ? 1 : end - 1)) * -1) * std::abs(index - end);
    };
    const double k = std::floor(place);
    const double t = place - k;
    const double u = 1 - t;
    const auto here = at(k);
    const auto from_here = [&](double index) { return at(index) + here * -1; };
    return here + from_here(k - 1) * (u * u * u / 6) +
           from_here(k + 1) * (2.0 / 3 - u * u * (1 - u / 2)) + from_here(k + 2) * (t * t * t / 6);
  }

 private:
  std::shared_ptr<const Trajectory> plan_;
  StepReport pace_;
  double spacing_ = 0;
  double rise_time_ = 0.02;
  bool rests_;
};

}  // namespace spraykin::detail
