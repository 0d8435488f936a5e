#pragma once
/// Plays a plan through the real-time controller, so that its guards still apply.

#include <memory>

#include "spraykin/spray/detail/continuous_law.hpp"
#include "spraykin/spray/trajectory.hpp"
#include "spraykin/task/posture.hpp"

namespace spraykin {

/// It steps like a `SprayController`, under the same real-time rules. The joint limits of `robot`
/// always hold: where the plan asks for more, it is slowed and says so. If the gun tilts too far or
/// misses the surface, the arm stops. Copies share the plan.
template <class Robot, class Surface>
class PlanPlayer {
  using Traits = detail::RobotTraits<Robot>;

 public:
  using Scalar = typename Traits::Scalar;
  using Joints = typename Traits::Joints;
  using Command = SprayCommand<Scalar, Traits::count>;
  using Tool = ToolState<Scalar, Traits::count>;

  /// The arm is at `start`. If that is not the plan's first posture, it first goes there, slowly
  /// and with the gun off, on a straight line in joint space that nothing checks for collisions.
  PlanPlayer(Robot robot, Surface surface, Trajectory plan, const SpraySettings& settings,
             const Joints& start)
      : robot_(std::move(robot)),
        surface_(std::move(surface)),
        plan_(std::make_shared<const Trajectory>(std::move(plan))),
        settings_(detail::checked(settings)),
        controller_(robot_.limits(), start, detail::control_settings(settings)),
        position_(start) {
    detail::require_trajectory(*plan_, int(start.size()));
    detail::require(plan_->size() > 1, "the number of samples in the plan", 1, "at least 2");
    spacing_ = (plan_->back().time - plan_->front().time) / double(plan_->size() - 1);
    for (std::size_t k = 0; k < plan_->size(); ++k) {
      const double time = (*plan_)[k].time;
      if (std::abs(time - plan_->front().time - double(k) * spacing_) < 1e-3 * spacing_) continue;
      detail::reject("the plan's samples must be evenly spaced, but one is at " +
                     detail::to_text(time) + " s");
    }
    own_rate_ = std::abs(spacing_ - settings.period) < 1e-6 * spacing_;
    lead_ = settings.ramp && !own_rate_ ? 1 : 0;
    place_ = -lead_;
    observe();
    waiting_ = away_from_start();
  }

  [[nodiscard]] bool finished() const noexcept { return finished_; }

  Command step() noexcept { return step(settings_.period); }

  Command step(double period) noexcept {
    if (!detail::usable_period(period, settings_.period)) {
      halt(Cause::bad_period);
      period = settings_.period;
    }
    // Away from the plan, the target is never further off than the recovery speed covers.
    const Joints error = planned(place_) - position_;
    const auto distance = double(error.cwiseAbs().maxCoeff());
    const double most = ControlSettings{}.recovery_speed / gain;
    const double stride = waiting_ ? 0 : period / spacing_;
    typename Controller::Tasks tasks;
    tasks.track(posture_task(position_),
                position_ + error * Scalar(most / std::max(distance, most)),
                (planned(place_ + stride) - planned(place_)) / Scalar(period), gain);

    const bool over = place_ >= last() - 1e-6;
    Command command{fault_ != Cause::none || over ? controller_.stop(tasks, period)
                                                  : controller_.step(tasks, period)};
    place_ = std::min(place_ + command.progress * stride, last());
    position_ = command.position;
    observe();
    supervise(command, over, period);

    const Sample& sample = sample_at(std::ceil(place_ - 1e-6));
    command.gun = sample.gun && !over && command.status <= Status::slowed;
    command.mode = sample.mode;
    return command;
  }

  /// Turns the gun off and comes to rest along the plan. Keep stepping until `finished()`.
  void request_stop() noexcept { halt(Cause::stop_request); }

  [[nodiscard]] const SpraySettings& settings() const noexcept { return settings_; }
  // The state at the last command's position:
  [[nodiscard]] const Joints& position() const noexcept { return position_; }
  [[nodiscard]] const Tool& tool() const noexcept { return tool_; }
  [[nodiscard]] const RayHit& hit() const noexcept { return hit_; }
  /// How far the plan has got, s.
  [[nodiscard]] double parameter() const noexcept { return place_ * spacing_; }
  /// Of the spot and the standoff from the plan's, m.
  [[nodiscard]] double error() const noexcept {
    const Eigen::Vector3d spot = between(place_, [](const Sample& sample) { return sample.spot; });
    return std::hypot(norm(detail::Triple3d(spot) - hit_.point.position),
                      hit_.distance - settings_.standoff);
  }
  [[nodiscard]] double tilt() const noexcept {
    return tilt_angle(tool_.axis().template cast<double>(), hit_.point.normal);
  }

 private:
  using Controller = TaskController<Scalar, Traits::count, detail::capacity(Traits::count)>;
  static constexpr double gain = 20;    // 1/s
  static constexpr double near = 1e-4;  // rad or m

  [[nodiscard]] double last() const noexcept { return double(plan_->size() - 1) + lead_; }

  [[nodiscard]] const Sample& sample_at(double index) const noexcept {
    return (*plan_)[std::size_t(std::clamp(index, 0.0, double(plan_->size() - 1)))];
  }

  [[nodiscard]] bool away_from_start() const noexcept {
    return (planned(-lead_) - position_).cwiseAbs().maxCoeff() > near;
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
      if ((first || final) && !(settings_.ramp && own_rate_)) continue;
      const double weight = share * share * (own_rate_ ? (share - 1) / 2 : share / 6);
      value += weight * (at(first ? i + 1 : i - 1) - 2 * at(i) + at(final ? i - 1 : i + 1));
    }
    return value;
  }

  [[nodiscard]] Joints planned(double place) const noexcept {
    return between(place, [](const Sample& sample) { return sample.position; })
        .template cast<Scalar>();
  }

  void observe() noexcept {
    tool_ = robot_.forward(position_);
    hit_ = aim(surface_, tool_);
  }

  void halt(Cause cause, int index = -1) noexcept {
    if (fault_ != Cause::none || finished_) return;
    fault_ = cause;
    fault_index_ = index;
  }

  void supervise(Command& command, bool over, double period) noexcept {
    if (!waiting_ && !hit_.ok()) {
      halt(hit_.status == HitStatus::grazing ? Cause::ray_grazing : Cause::ray_miss);
    }
    if (!waiting_ && tilt() > detail::allowed_tilt(settings_) + 1e-6) halt(Cause::tilt);
    blocked_for_ = command.status == Status::blocked ? blocked_for_ + period : 0;
    if (blocked_for_ > settings_.patience) halt(command.cause, command.index);

    const bool at_rest = (command.velocity.array() == 0).all();
    StepReport& report = command;
    if (fault_ != Cause::none) {
      report = {at_rest ? Status::stopped : Status::stopping, fault_, fault_index_,
                report.progress};
    } else if (over) {
      report = {};
    } else if (report.status <= Status::slowed && (waiting_ || error() > settings_.tolerance)) {
      report = {Status::recovering, Cause::path_error, -1, report.progress};
    }
    waiting_ = waiting_ && away_from_start();
    finished_ = finished_ || ((fault_ != Cause::none || over) && at_rest) ||
                (fault_ == Cause::none && !settings_.ramp && place_ >= last() - 1e-6);
  }

  Robot robot_;
  Surface surface_;
  std::shared_ptr<const Trajectory> plan_;
  SpraySettings settings_;
  Controller controller_;
  Joints position_;
  Tool tool_;
  RayHit hit_;
  double spacing_ = 0;  // Of the plan's samples, s.
  double lead_ = 0;     // From rest, a B-spline needs one more sample at each end.
  double place_ = 0;
  double blocked_for_ = 0;
  Cause fault_ = Cause::none;
  int fault_index_ = -1;
  bool own_rate_ = true;
  bool waiting_ = false;
  bool finished_ = false;
};

}  // namespace spraykin
