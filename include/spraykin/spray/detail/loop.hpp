#pragma once
/// The control loop of `SprayController` and `PlanPlayer`. They differ only in their `Source`,
/// which says where the target is and moves the joints towards it: path_source.hpp or
/// plan_source.hpp.

#include <cmath>
#include <utility>

#include "spraykin/control/detail/joint_motion.hpp"
#include "spraykin/spray/command.hpp"
#include "spraykin/spray/detail/loop_state.hpp"
#include "spraykin/spray/detail/scene.hpp"
#include "spraykin/spray/settings.hpp"

namespace spraykin::detail {

template <class Robot, class Surface, class Source>
class Loop {
 public:
  using Scalar = typename RobotTraits<Robot>::Scalar;
  using Joints = Posture<Robot>;
  using Command = SprayCommand<Scalar, RobotTraits<Robot>::count>;
  using Tool = ToolState<Scalar, RobotTraits<Robot>::count>;

  /// True once the path is done, or the arm has come to rest after a fault or a request to stop.
  [[nodiscard]] bool finished() const noexcept { return state_ >= State::finished; }

  Command step() noexcept { return step(settings_.period); }

  /// For a loop whose period jitters: `period` is the time that this command is to span.
  Command step(double period) noexcept {
    if (!usable_period(period, settings_.period)) {
      halt(Cause::bad_period);
      period = settings_.period;
    }
    const bool on_target = state_ <= State::stopping;
    const auto next = on_target ? source_.follow(scene_, period, state_ == State::approaching)
                                : source_.brake(scene_, period);
    Command command;  // Braces would clear all of it first.
    StepReport& report = command;
    report = next;
    assign(command.position, next.position);
    assign(command.velocity, next.velocity);
    if (on_target && report.status >= Status::stopping) halt(report.cause, report.index);
    scene_.advance(next, period);
    observe();
    if (state_ <= State::stopping) supervise(report, period);
    if (state_ != State::following || source_.ended()) conclude(report, on_target);
    command.gun = on_target && source_.gun() && report.status <= Status::slowed;
    command.mode = source_.mode();
    progress_ = report.progress;
    return command;
  }

  /// Turns the gun off and comes to rest along the path. Keep stepping until `finished()`.
  void request_stop() noexcept {
    if (fault_.cause == Cause::none && !finished()) fault_.cause = Cause::stop_request;
    on(Event::stop_request);
    source_.stop(progress_);
    if (source_.ended()) on(Event::target_ended);
  }

  [[nodiscard]] const SpraySettings& settings() const noexcept { return settings_; }

  // The state at the last command's position:

  [[nodiscard]] const Joints& position() const noexcept { return scene_.position; }
  [[nodiscard]] const Tool& tool() const noexcept { return scene_.tool; }
  [[nodiscard]] const RayHit& hit() const noexcept { return scene_.hit; }
  /// The path's parameter, which is below 0 on the lead-in; or how far a plan has got, s.
  [[nodiscard]] double parameter() const noexcept { return source_.parameter(); }
  /// Of the spot and the standoff together, from their targets: |σ_des − σ_spray|, m.
  [[nodiscard]] double error() const noexcept { return std::sqrt(source_.squared_error()); }
  [[nodiscard]] double tilt() const noexcept {
    return tilt_angle(scene_.axis().vector(), hit().point.normal);
  }

 protected:
  template <class Target>
  SPRAYKIN_COLD Loop(Robot robot, Surface surface, Target target, const SpraySettings& settings,
                     const Joints& start)
      : settings_(checked(settings)),
        scene_(std::move(robot), std::move(surface), start),
        source_(std::move(target), scene_, settings_),
        cos_max_tilt_(std::cos(allowed_tilt(settings) + (Source::steers ? 0 : 1e-6))) {
    source_.measure(scene_);
    if (!source_.ready(scene_) || (Source::steers && !tilt_kept())) stray();
  }

  /// The first fault is the one that is reported from then on.
  void halt(Cause cause, int index = -1) noexcept {
    if (finished() || (fault_.cause != Cause::none && fault_.cause != Cause::stop_request)) return;
    fault_ = {Status::stopping, cause, index};
    on(Event::fault);
  }

  SPRAYKIN_INLINE void observe() noexcept {
    scene_.look();
    if (hit().ok()) return source_.measure(scene_);
    if (!Source::steers && state_ == State::approaching) return;
    halt(!is_finite(tool().position + scene_.axis()) ? Cause::not_finite
         : hit().status == HitStatus::grazing        ? Cause::ray_grazing
                                                     : Cause::ray_miss);
  }

  SpraySettings settings_;
  Scene<Robot, Surface> scene_;
  Source source_;

 private:
  using State = LoopState;
  using Event = LoopEvent;

  void on(Event event) noexcept { state_ = transition(state_, event); }

  void stray() noexcept {
    on(Event::strayed);
    source_.hold();
  }

  [[nodiscard]] bool tilt_kept() const noexcept {
    return -dot(scene_.axis(), hit().point.normal) >= cos_max_tilt_;
  }

  /// Judges the posture that the command leads to, and decides whether the target goes on.
  SPRAYKIN_INLINE void supervise(StepReport& report, double period) noexcept {
    const auto recover = [&](Cause cause) {
      if (report.status <= Status::slowed)
        report = {Status::recovering, cause, -1, report.progress};
    };
    if (!std::isfinite(source_.squared_error())) return halt(Cause::not_finite);
    if (!tilt_kept() && !Source::steers && state_ != State::approaching) return halt(Cause::tilt);
    if (!tilt_kept() && Source::steers) recover(Cause::tilt);
    if (!source_.roll_kept(scene_)) recover(Cause::roll);
    if (state_ == State::approaching && source_.arrived(scene_, report)) on(Event::arrived);
    const bool astray = source_.astray();
    if (astray && Source::steers) stray();
    const bool waiting = state_ == State::approaching;
    if (waiting || astray) recover(Cause::path_error);

    const bool stuck = report.status == Status::blocked || (waiting && source_.stalled(scene_));
    stuck_for_ = stuck ? stuck_for_ + period : 0;
    waited_for_ = waiting && Source::steers ? waited_for_ + period : 0;
    if (stuck_for_ > settings_.patience || waited_for_ > 30 * settings_.patience) {
      halt(report.cause, report.index);
    }
  }

  /// The last states of a run, and their report.
  void conclude(StepReport& report, bool on_target) noexcept {
    if (source_.ended()) on(Event::target_ended);
    if (!on_target && state_ == State::settling && !tilt_kept()) halt(Cause::tilt);
    const Status slowing = scene_.at_rest() ? Status::stopped : Status::stopping;
    if (fault_.cause != Cause::none) {
      report = {state_ == State::stopping ? Status::stopping : slowing, fault_.cause, fault_.index,
                report.progress};
    } else if (!on_target) {
      report = {finished() ? slowing : Status::ok, Cause::none, -1, report.progress};
    }
    // Without a ramp, the run ends at full speed.
    const bool rests = scene_.at_rest() && (!on_target || state_ == State::braking);
    if (rests || (state_ == State::settling && !settings_.ramp)) on(Event::at_rest);
  }

  State state_ = State::following;
  StepReport fault_;
  double cos_max_tilt_;
  double progress_ = 1;
  double stuck_for_ = 0;
  double waited_for_ = 0;
};

}  // namespace spraykin::detail
