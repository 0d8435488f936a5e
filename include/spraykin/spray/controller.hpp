#pragma once
/// The spray controller: one call in each period gives the next joint command.

#include <algorithm>
#include <cmath>
#include <optional>
#include <type_traits>
#include <utility>

#include "spraykin/detail/members.hpp"
#include "spraykin/path/detail/path_clock.hpp"
#include "spraykin/spray/command.hpp"
#include "spraykin/spray/detail/continuous_law.hpp"
#include "spraykin/spray/detail/look_ahead.hpp"
#include "spraykin/spray/detail/paper_law.hpp"
#include "spraykin/spray/settings.hpp"

namespace spraykin {

/// A robot is any type with `JointLimits<Scalar, N> limits() const` and a
/// `ToolState<Scalar, N> forward(const Vector<Scalar, N>&) const` that neither allocates nor
/// throws. For surfaces see surface/surface_point.hpp, and for paths path/path_point.hpp.
///
/// The controller keeps its own copy of all three. It integrates its own reference, as the paper
/// does, and never reads the measured joints. Call it from one thread.
template <class Robot, class Surface, class Path>
class SprayController {
  using Traits = detail::RobotTraits<Robot>;

 public:
  using Scalar = typename Traits::Scalar;
  using Joints = typename Traits::Joints;
  using Command = SprayCommand<Scalar, Traits::count>;
  using Tool = ToolState<Scalar, Traits::count>;

  /// The arm is at `start`, usually from `start_posture`. From anywhere else that points at the
  /// surface, it first moves to the path's start, slowly and with the gun off.
  SPRAYKIN_COLD SprayController(Robot robot, Surface surface, Path path,
                                const SpraySettings& settings, const Joints& start)
      : robot_(std::move(robot)),
        surface_(std::move(surface)),
        path_(std::move(path)),
        settings_(detail::checked(settings)),
        limits_(robot_.limits()),
        clock_(surface_, path_, settings_),
        continuous_(limits_, start, settings_),
        paper_(limits_, start, settings_),
        position_(start),
        velocity_(int(start.size())),
        tool_(robot_.forward(start)),
        hit_(aim(surface_, tool_)),
        is_paper_(detail::is_paper(settings.method)),
        tolerance_(detail::path_tolerance(settings)),
        cos_max_tilt_(std::cos(detail::allowed_tilt(settings))) {
    if (settings.method == Method::planned) {
      detail::reject("method is planned, which needs the whole path: use plan() and PlanPlayer");
    }
    if (!hit_.ok()) {
      detail::reject(std::string("at the start posture the gun ") +
                     (hit_.status == HitStatus::grazing ? "grazes" : "does not point at") +
                     " the surface; start_posture() finds one that does");
    }
    measure_error();
    travel_ = travel();
    bool in_limits = true;
    for (int j = 0; j < size(); ++j) {
      in_limits = in_limits && start[j] >= limits_.lower[j] && start[j] <= limits_.upper[j];
    }

    if (!near_path() || !tilt_kept() || !in_limits || !roll_kept()) wait();
  }

  /// True once the path is done, or the arm has come to rest after a fault or a request to stop.
  [[nodiscard]] bool finished() const noexcept { return finished_; }

  Command step() noexcept { return step(settings_.period); }

  /// For a loop whose period jitters: `period` is the time that this command is to span.
  Command step(double period) noexcept {
    if (!detail::usable_period(period, settings_.period)) {
      halt(Cause::bad_period);
      period = settings_.period;
    }
    const bool braking = halted_ || clock_.finished();
    const JointCommand next = braking ? brake(period) : follow(period);
    detail::assign(position_, next.position);
    velocity_ = Row(next.velocity, size());
    Command command;  // Braces would clear all of it first.
    static_cast<StepReport&>(command) = next;
    detail::assign(command.position, next.position);
    detail::assign(command.velocity, next.velocity);
    if (part_velocity_) carry_part(period);
    detail::rebuild(tool_, [&] { return robot_.forward(position_); });
    observe();
    if (!braking) supervise(command, period);
    if (braking && command.ok() && !tilt_kept()) halt(Cause::tilt);
    if (halted_) {
      static_cast<StepReport&>(command) = {at_rest() ? Status::stopped : Status::stopping,
                                           fault_.cause, fault_.index, command.progress};
    } else if (stop_requested_) {
      static_cast<StepReport&>(command) = {
          braking && at_rest() ? Status::stopped : Status::stopping, Cause::stop_request, -1,
          command.progress};
    }
    finished_ = finished_ || ((halted_ || braking) && at_rest()) ||
                (clock_.finished() && !settings_.ramp && !stop_requested_ && !halted_);
    command.gun = clock_.gun() && !braking && (command.ok() || command.status == Status::slowed);
    command.mode = is_paper_ ? paper_.mode() : continuous_.mode();
    progress_ = command.progress;
    return command;
  }

  /// Turns the gun off and comes to rest along the path. Keep stepping until `finished()`.
  void request_stop() noexcept {
    if (finished_) return;
    stop_requested_ = true;
    clock_.stop(progress_);
  }

  /// The part is now moved by `displacement`, in the base frame, from where the surface was built,
  /// and goes on at `velocity`. Call this once for a steady conveyor, or whenever you measure it.
  void move_part(const Pose& displacement, const Twist& velocity = {}) noexcept {
    if (!detail::is_rigid(displacement) || !is_finite(Triple(velocity.at({0, 0, 0})))) {
      return halt(Cause::not_finite);
    }
    displacement_ = detail::Frame::of(displacement);
    part_velocity_ = velocity;
    observe();
  }

  /// The path may be changed or replaced between steps. The spot goes on at the same parameter; if
  /// that has jumped by more than the tolerance, the gun turns off until the arm is there.
  [[nodiscard]] Path& path() noexcept { return path_; }
  [[nodiscard]] const SpraySettings& settings() const noexcept { return settings_; }

  // The state at the last command's position:

  [[nodiscard]] const Joints& position() const noexcept { return position_; }
  [[nodiscard]] const Tool& tool() const noexcept { return tool_; }
  [[nodiscard]] const RayHit& hit() const noexcept { return hit_; }
  /// The path's parameter: below 0 on the lead-in.
  [[nodiscard]] double parameter() const noexcept { return clock_.parameter(); }
  /// |σ_des − σ_spray|, m.
  [[nodiscard]] double error() const noexcept { return norm(error_); }
  [[nodiscard]] double tilt() const noexcept {
    return tilt_angle(axis().vector(), hit_.point.normal);
  }

 private:
  using JointCommand = spraykin::Command<Scalar, Traits::count>;
  using Row = detail::Row<Traits::count>;
  using Triple = detail::Triple3d;

  [[nodiscard]] int size() const noexcept { return limits_.size(); }
  [[nodiscard]] Triple axis() const noexcept { return Triple::column(tool_.rotation, 2); }
  [[nodiscard]] bool at_rest() const noexcept { return within(velocity_, Row(size())); }

  [[nodiscard]] bool tilt_kept() const noexcept {
    return -dot(axis(), hit_.point.normal) >= cos_max_tilt_;
  }
  [[nodiscard]] bool roll_kept() const noexcept {
    return !detail::holds_roll(settings_) ||
           std::abs(double(roll_task(tool_, travel().vector()).value[0])) <= settings_.max_roll;
  }
  [[nodiscard]] bool near_path() const noexcept { return error() <= tolerance_ / 10; }
  [[nodiscard]] Triple travel() const noexcept {
    return normalized(detail::lifted(hit_.point.tangents, clock_.here().sweep));
  }

  SPRAYKIN_INLINE JointCommand follow(double period) noexcept {
    const detail::Tangents& tangents = hit_.point.tangents;
    const double share =
        waiting_ ? 0
        : is_paper_ || !settings_.brake_for_turns
            ? 1
            : look_ahead_.share(path_, clock_, tangents, continuous_.most_acceleration(), period);
    // Ending, the joints are to need at most 70% of their acceleration limit.
    const double braking_time =
        clock_.ending() ? slowest_to(detail::filled<Joints>(size(), 0)).second / 0.7 : 0;
    detail::Aiming<Scalar, Traits::count> aiming{tool_,
                                                 hit_,
                                                 part_velocity_,
                                                 error_,
                                                 clock_.plan(tangents, period, share, braking_time),
                                                 travel_,
                                                 {0, 0, 0},
                                                 clock_.here().turn};
    if (detail::holds_roll(settings_)) {
      aiming.travel = travel();
      aiming.travel_rate = (aiming.travel - std::exchange(travel_, aiming.travel)) / period;
    }
    if (!is_paper_) {
      const detail::Pair move = clock_.refine(tangents, path_);
      // A jump is no velocity: it shows as an error after this step.
      const double allowed = tolerance_ + 2 * period * norm(aiming.velocity);
      if (!(squared_norm(move) > allowed * allowed)) aiming.velocity = move / period;
    }

    JointCommand command =
        is_paper_ ? paper_.step(aiming, period) : continuous_.step(aiming, period);
    if (command.status >= Status::stopping) {
      halt(command.cause, command.index);
      return command;
    }
    clock_.advance(path_, command.progress);
    if (command.status == Status::off_path && command.cause == Cause::joint_acceleration) {
      look_ahead_.alert();
    }
    command.progress *= share;
    if (command.ok() && share < 1 && !waiting_) {
      static_cast<StepReport&>(command) = {Status::slowed, Cause::joint_acceleration,
                                           slowest_to(command.velocity).first, command.progress};
    }
    return command;
  }

  JointCommand brake(double period) noexcept {
    JointCommand command = is_paper_ ? paper_.brake(period) : continuous_.brake(period);
    command.cause = Cause::none;
    if (!finished_) command.status = Status::ok;  // The last steps of a ramp.
    return command;
  }

  /// Judges the posture that the command leads to, and decides whether the path goes on.
  void supervise(StepReport& report, double period) noexcept {
    if (halted_) return;
    if (!std::isfinite(squared_norm(error_))) return halt(Cause::not_finite);
    if (report.status <= Status::slowed && !tilt_kept()) {
      report = {Status::recovering, Cause::tilt, -1, report.progress};
    }
    if (report.status <= Status::slowed && !roll_kept()) {
      report = {Status::recovering, Cause::roll, -1, report.progress};
    }
    if (waiting_ && report.ok() && near_path()) waiting_ = false;
    if (!waiting_ && squared_norm(error_) > tolerance_ * tolerance_) wait();
    if (waiting_ && report.status <= Status::slowed) {
      report = {Status::recovering, Cause::path_error, -1, report.progress};
    }

    const bool stuck = report.status == Status::blocked ||
                       (waiting_ && !is_paper_ && dot(velocity_, velocity_) < 1e-6);
    stuck_for_ = stuck ? stuck_for_ + period : 0;
    waited_for_ = waiting_ ? waited_for_ + period : 0;
    if (stuck_for_ > settings_.patience || waited_for_ > 30 * settings_.patience) {
      halt(report.cause, report.index);
    }
  }

  void wait() noexcept {
    waiting_ = true;
    clock_.pause();
  }

  /// The first fault is the one that is reported from then on.
  void halt(Cause cause, int index = -1) noexcept {
    if (halted_ || finished_) return;
    halted_ = true;
    fault_ = {Status::stopping, cause, index};
  }

  SPRAYKIN_INLINE void observe() noexcept {
    if (!part_velocity_) {
      detail::rebuild(hit_, [&] { return aim(surface_, tool_); });
    } else {
      aim_at_moved_part();
    }
    if (hit_.ok()) return measure_error();
    const bool finite = is_finite(tool_.position + axis());
    halt(!finite                             ? Cause::not_finite
         : hit_.status == HitStatus::grazing ? Cause::ray_grazing
                                             : Cause::ray_miss);
  }

  void aim_at_moved_part() noexcept {
    hit_ = surface_.intersect(displacement_.local(tool_.position).vector(),
                              displacement_.unrotated(axis()).vector());

    if (hit_.status != HitStatus::miss) hit_.point = detail::moved(displacement_, hit_.point);
  }

  SPRAYKIN_INLINE void measure_error() noexcept {
    const detail::Pair spot =
        detail::difference(surface_, clock_.here().position, hit_.point.coordinates);
    error_ = {spot.x, spot.y, settings_.standoff - hit_.distance};
  }

  void carry_part(double period) noexcept {
    Twist& twist = *part_velocity_;
    const Triple spin = twist.angular;
    displacement_.origin = displacement_.origin - twist.centre;
    if (norm(spin) > 0) {
      displacement_ = detail::Frame::turn(normalized(spin), norm(spin) * period) * displacement_;
    }
    twist.centre = (twist.centre + period * Triple(twist.linear)).vector();
    displacement_.origin += twist.centre;
  }

  /// The joint that takes longest to reach `velocity` from the present one, and how long.
  [[nodiscard]] std::pair<int, double> slowest_to(const Joints& velocity) const noexcept {
    std::pair<int, double> slowest{0, 0};
    for (int j = 0; j < size(); ++j) {
      const double time =
          std::abs(double(velocity[j]) - velocity_[j]) / double(limits_.acceleration[j]);
      if (time > slowest.second) slowest = {j, time};
    }
    return slowest;
  }

  Robot robot_;
  Surface surface_;
  Path path_;
  SpraySettings settings_;
  JointLimits<Scalar, Traits::count> limits_;
  detail::PathClock clock_;
  detail::LookAhead look_ahead_;
  detail::ContinuousLaw<Scalar, Traits::count> continuous_;
  detail::PaperLaw<Scalar, Traits::count> paper_;
  Joints position_;
  Row velocity_;
  std::decay_t<detail::ForwardMember<Robot>> tool_;
  RayHit hit_;
  Triple error_{0, 0, 0};
  Triple travel_{0, 0, 0};
  detail::Frame displacement_;
  std::optional<Twist> part_velocity_;
  bool is_paper_;
  double tolerance_;
  double cos_max_tilt_;
  double progress_ = 1;
  double stuck_for_ = 0;
  double waited_for_ = 0;
  StepReport fault_;
  bool waiting_ = false;  // The path stands still until the arm is on it.
  bool halted_ = false;
  bool stop_requested_ = false;
  bool finished_ = false;
};

}  // namespace spraykin
