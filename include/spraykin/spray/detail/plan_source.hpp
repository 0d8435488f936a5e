#pragma once
/// The loop's target as a posture that runs through a plan.

#include <memory>

#include "spraykin/spray/detail/continuous_law.hpp"
#include "spraykin/spray/detail/scene.hpp"
#include "spraykin/spray/trajectory.hpp"
#include "spraykin/task/posture.hpp"

namespace spraykin::detail {

template <class Robot, class Surface>
class PlanSource {
  using View = Scene<Robot, Surface>;
  using Scalar = typename View::Scalar;
  using Joints = Posture<Robot>;

 public:
  static constexpr bool steers = false;

  PlanSource(Trajectory plan, const View& scene, const SpraySettings& settings)
      : plan_(std::make_shared<const Trajectory>(std::move(plan))),
        controller_(scene.limits, scene.position, control_settings(settings)),
        standoff_(settings.standoff),
        tolerance_(settings.tolerance),
        ramp_(settings.ramp) {
    require_trajectory(*plan_, scene.limits.size());
    require(plan_->size() > 1, "the number of samples in the plan", 1, "at least 2");
    spacing_ = (plan_->back().time - plan_->front().time) / double(plan_->size() - 1);
    for (std::size_t k = 0; k < plan_->size(); ++k) {
      const double time = (*plan_)[k].time;
      if (std::abs(time - plan_->front().time - double(k) * spacing_) < 1e-3 * spacing_) continue;
      reject("the plan's samples must be evenly spaced, but one is at " + to_text(time) + " s");
    }
    own_rate_ = std::abs(spacing_ - settings.period) < 1e-6 * spacing_;
    lead_ = settings.ramp && !own_rate_ ? 1 : 0;
    place_ = -lead_;
  }

  [[nodiscard]] double parameter() const noexcept { return place_ * spacing_; }
  [[nodiscard]] bool gun() const noexcept { return sample_at(std::ceil(place_ - 1e-6)).gun; }
  [[nodiscard]] Mode mode() const noexcept { return sample_at(std::ceil(place_ - 1e-6)).mode; }
  [[nodiscard]] bool ended() const noexcept { return stopped_ || place_ >= last() - 1e-6; }
  [[nodiscard]] double squared_error() const noexcept { return squared_error_; }
  [[nodiscard]] bool astray() const noexcept { return squared_error_ > tolerance_ * tolerance_; }
  [[nodiscard]] bool roll_kept(const View&) const noexcept { return true; }
  [[nodiscard]] bool stalled(const View&) const noexcept { return false; }
  [[nodiscard]] bool ready(const View& scene) const noexcept { return arrived(scene, {}); }
  [[nodiscard]] bool arrived(const View& scene, const StepReport&) const noexcept {
    return (planned(place_) - scene.position).cwiseAbs().maxCoeff() <= 1e-4;
  }

  void hold() noexcept {}
  void stop(double) noexcept { stopped_ = true; }

  void measure(const View& scene) noexcept {
    const Triple3d spot = between(place_, [](const Sample& sample) { return sample.spot; });
    squared_error_ =
        squared_norm(spot - scene.hit.point.position) + std::pow(scene.hit.distance - standoff_, 2);
  }

  auto follow(const View& scene, double period, bool waiting, bool stopping = false) noexcept {
    // Away from the plan, the target is never further off than the recovery speed covers.
    constexpr double gain = 20;  // 1/s
    const Joints error = planned(place_) - scene.position;
    const auto distance = double(error.cwiseAbs().maxCoeff());
    const double most = ControlSettings{}.recovery_speed / gain;
    const double stride = waiting ? 0 : period / spacing_;
    typename Controller::Tasks tasks;
    tasks.track(posture_task(scene.position),
                scene.position + error * Scalar(most / std::max(distance, most)),
                (planned(place_ + stride) - planned(place_)) / Scalar(period), gain);
    auto command = stopping ? controller_.stop(tasks, period) : controller_.step(tasks, period);
    place_ = std::min(place_ + command.progress * stride, last());
    return command;
  }

  auto brake(const View& scene, double period) noexcept {
    return follow(scene, period, false, true);
  }

 private:
  using Controller = TaskController<Scalar, View::count, capacity(View::count)>;

  [[nodiscard]] double last() const noexcept { return double(plan_->size() - 1) + lead_; }

  [[nodiscard]] const Sample& sample_at(double index) const noexcept {
    return (*plan_)[std::size_t(std::clamp(index, 0.0, double(plan_->size() - 1)))];
  }

  /// `place` counts samples. At the plan's own rate, this is the Catmull-Rom cubic through them. At
  /// any other it is their B-spline, which rounds them off a little but adds no acceleration.
  template <class Read>
  [[nodiscard]] auto between(double place, const Read& read) const noexcept {
    place = std::min(place, last());
    const double k = std::floor(std::min(place, last() - 1));
    const double t = place - k;
    const auto at = [&](double index) { return read(sample_at(index)); };
    auto value = at(k);
    value += t * (at(k + 1) - value);
    for (const auto& [i, share] : {std::pair{k, 1 - t}, {k + 1, t}}) {
      // A mirrored end is at rest. Any other goes straight on, which past a lead is rest too.
      const bool first = i == -lead_;
      const bool final = i == last();
      if ((first || final) && !(ramp_ && own_rate_)) continue;
      const double weight = share * share * (own_rate_ ? (share - 1) / 2 : share / 6);
      value += weight * (at(first ? i + 1 : i - 1) - 2 * at(i) + at(final ? i - 1 : i + 1));
    }
    return value;
  }

  [[nodiscard]] Joints planned(double place) const noexcept {
    return between(place, [](const Sample& sample) { return sample.position; })
        .template cast<Scalar>();
  }

  std::shared_ptr<const Trajectory> plan_;
  Controller controller_;
  double standoff_, tolerance_;
  double spacing_ = 0;  // Of the plan's samples, s.
  double lead_ = 0;     // From rest, a B-spline needs one more sample at each end.
  double place_ = 0;
  double squared_error_ = 0;
  bool ramp_, own_rate_ = true, stopped_ = false;
};

}  // namespace spraykin::detail
