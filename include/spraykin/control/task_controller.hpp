#pragma once
/// Set-based control for any robot: the framework of the paper's sections II and III, under hard
/// limits on joint position, velocity, acceleration and jerk.

#include <optional>
#include <type_traits>

#include "spraykin/control/command.hpp"
#include "spraykin/control/detail/joint_output.hpp"
#include "spraykin/control/detail/task_solver.hpp"
#include "spraykin/control/settings.hpp"
#include "spraykin/control/task_stack.hpp"

namespace spraykin {

/// Turns a `TaskStack` into a joint command. It integrates its own reference, as the paper does, so
/// evaluate the tasks at `position()`, not at the measured joints.
///
/// The order of priority is: joint limits, sets, then each equality task in the null space of those
/// before it. A step never allocates, throws or returns NaN, and its work is bounded.
template <class Scalar, int N, int Capacity = 32>
class TaskController {
 public:
  using Joints = Vector<Scalar, N>;
  using Tasks = TaskStack<N, Capacity>;

  /// The arm is at rest at `start`, which may be beyond its limits or singular.
  TaskController(const JointLimits<Scalar, N>& limits, const detail::Exactly<Joints>& start,
                 const ControlSettings& settings = {})
      : period_(settings.period),
        joints_(limits, start, settings),
        solver_(limits.size(), settings, std::is_same_v<Scalar, float>) {}

  [[nodiscard]] Joints position() const noexcept {
    return joints_.position().template vector<Scalar>();
  }

  Command<Scalar, N> step(const Tasks& tasks) noexcept { return step(tasks, period_); }

  /// For a loop whose period jitters: `period` is the time that this command is to span.
  Command<Scalar, N> step(const Tasks& tasks, double period) noexcept {
    time_left_.reset();
    return advance(&tasks, period, false);
  }

  /// The same, and watches the measured posture: if a joint is more than `max_following_error` from
  /// the last command, the arm brakes, and stays at rest until `restart`.
  Command<Scalar, N> step(const Tasks& tasks, const Joints& measured) noexcept {
    return step(tasks, measured, period_);
  }

  Command<Scalar, N> step(const Tasks& tasks, const Joints& measured, double period) noexcept {
    if (fault_.ok()) fault_ = joints_.check(measured);
    return step(tasks, period);
  }

  /// Call this in place of `step` to come to rest: along the first task's direction and inside the
  /// sets, as far as that needs no gain of speed. Calling `step` again resumes.
  Command<Scalar, N> stop(const Tasks& tasks) noexcept { return stop(tasks, period_); }

  Command<Scalar, N> stop(const Tasks& tasks, double period) noexcept {
    const double left = time_left_.value_or(joints_.reference.stop_allowance());
    time_left_ = left - (joints_.usable(period) ? period : period_);
    return advance(joints_.reference.overdue(left) ? nullptr : &tasks, period, true);
  }

  /// The same where there are no tasks to trust: all joints slow in proportion, heedless of sets.
  Command<Scalar, N> brake() noexcept { return brake(period_); }

  Command<Scalar, N> brake(double period) noexcept {
    return advance(nullptr, joints_.usable(period) ? period : period_, true);
  }

  /// Goes on from where the arm really is: at start-up, or after a protective stop or a following
  /// error. The next command continues this state, and not the last command.
  void restart(const Joints& position, const Joints& velocity) noexcept {
    fault_ = joints_.restart(position, velocity) ? StepReport{}
                                                 : StepReport{Status::stopping, Cause::not_finite};
    time_left_.reset();
    solver_.forget();
  }

  void restart(const Joints& position) noexcept {
    restart(position, detail::filled<Joints>(position.size(), 0));
  }

  /// The set that shaped the last step the most, or −1 if the arm moved as if there were none.
  [[nodiscard]] int active_set() const noexcept { return solver_.active_set(); }

 private:
  Command<Scalar, N> advance(const Tasks* tasks, double period, bool stops) noexcept {
    StepReport report = fault_;
    if (!joints_.usable(period)) {
      period = period_;
      if (report.ok()) report = {Status::stopping, Cause::bad_period};
    }
    if (report.ok() && tasks == nullptr) report = {Status::stopping, Cause::stop_request};
    if (!report.ok()) {
      report.progress = solver_.brake(joints_.reference, report.cause, period).progress;
      if (joints_.smooths()) joints_.smooth(period);
    } else if (joints_.smooths()) {
      report = advance_ahead(*tasks, period, stops);
    } else {
      report = solver_.step(joints_.reference, *tasks, period, {stops});
    }
    if (report.status >= Status::stopping)
      report.status = joints_.at_rest() ? Status::stopped : Status::stopping;
    if (report.ok()) joints_.reference.be_gentle(false);
    return joints_.template command<Scalar>(report);
  }

  /// With a jerk limit the reference runs ahead of the command, at which the tasks were evaluated.
  SPRAYKIN_COLD StepReport advance_ahead(Tasks tasks, double period, bool stops) noexcept {
    const double head_start = joints_.head_start();
    solver_.extrapolate(tasks, joints_.reference.position() + joints_.position() * -1,
                        joints_.delay() - head_start, progress_);
    const StepReport report = solver_.step(joints_.reference, tasks, period + head_start,
                                           {stops, 0, joints_.delay() - head_start});
    progress_ = joints_.smooth(period, head_start, 0, report.progress).progress;
    return report;
  }

  double period_;
  detail::JointOutput<N> joints_;
  detail::TaskSolver<N, Capacity> solver_;
  StepReport fault_;                 // Holds until `restart`.
  std::optional<double> time_left_;  // Of a stop's allowance.
  double progress_ = 1;
};

}  // namespace spraykin
