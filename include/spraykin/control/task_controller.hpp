#pragma once
/// Set-based control for any robot: the framework of the paper's sections II and III, under hard
/// limits on joint position, velocity and acceleration.

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "spraykin/control/command.hpp"
#include "spraykin/control/detail/joint_motion.hpp"
#include "spraykin/control/detail/priority_solver.hpp"
#include "spraykin/control/pseudo_inverse.hpp"
#include "spraykin/control/task_stack.hpp"
#include "spraykin/detail/require.hpp"

namespace spraykin {

struct ControlSettings {
  double period = 0.008;  ///< s
  /// rad/s or m/s: how fast the joints return from beyond a limit or outside a set.
  double recovery_speed = 0.3;
  double damping = default_damping;  ///< See `pseudo_inverse`.
  /// What the first task does when a bound is in its way: by default it keeps its direction, and
  /// slows or waits. With `slide` it goes on along the bound, as near its target as it can get.
  bool slide = false;
  /// The arm may take any velocity in the first step, as if it were already under way. For
  /// simulation; a real arm starts from rest.
  bool flying_start = false;
};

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
      : settings_(settings),
        motion_(limits, start, settings.recovery_speed, settings.flying_start),
        braking_(motion_.size() + 1) {
    detail::require_positive("period", settings.period);
    detail::require_positive("recovery_speed", settings.recovery_speed);
    detail::require_positive("damping", settings.damping);
    // A quarter leaves room for the other tasks, and for the Jacobian to change on the way.
    for (int j = 0; j < motion_.size(); ++j) {
      braking_[j] = 0.25 * std::min(double(limits.acceleration[j]), 1e12);
    }
  }

  [[nodiscard]] Joints position() const noexcept {
    return motion_.position().template vector<Scalar>();
  }

  Command<Scalar, N> step(const Tasks& tasks) noexcept { return step(tasks, settings_.period); }

  /// For a loop whose period jitters: `period` is the time that this command is to span.
  Command<Scalar, N> step(const Tasks& tasks, double period) noexcept {
    return motion_.template command<Scalar>(advance(tasks, period, false));
  }

  /// Call this in place of `step` to come to rest: along the first task's direction, inside the
  /// sets, as quickly as the limits allow. Calling `step` again resumes.
  Command<Scalar, N> stop(const Tasks& tasks) noexcept { return stop(tasks, settings_.period); }

  Command<Scalar, N> stop(const Tasks& tasks, double period) noexcept {
    return motion_.template command<Scalar>(advance(tasks, period, true));
  }

  /// The same where there are no tasks to trust: all joints slow in proportion, heedless of sets.
  Command<Scalar, N> brake() noexcept { return brake(settings_.period); }

  Command<Scalar, N> brake(double period) noexcept {
    const bool usable = detail::usable_period(period, settings_.period);
    return motion_.template command<Scalar>(
        brake(Cause::stop_request, usable ? period : settings_.period));
  }

  /// The set that shaped the last step the most, or −1 if the arm moved as if there were none.
  [[nodiscard]] int active_set() const noexcept { return active_set_; }

 private:
  using Solver = detail::PrioritySolver<N, 2 * Capacity, Capacity>;
  using Point = typename Solver::Point;
  static constexpr bool single = std::is_same_v<Scalar, float>;

  /// How one level has fared lately. It is smoothed, so that the caution cannot alternate from one
  /// step to the next.
  struct Trend {
    double pace = 1;
    double leaving = 0;  ///< 1 while the least singular value grows.
    double weakest = 1;

    void update(const detail::Outcome& outcome, double period) noexcept {
      const bool grows = outcome.singular && outcome.weakest > weakest * (1 + 0.1 * period);
      pace += (outcome.pace - pace) * period / (period + 0.03);
      leaving += ((grows ? 1 : 0) - leaving) * period / (period + 0.1);
      weakest = outcome.weakest;
    }
  };

  /// What one step works on.
  struct Work {
    // An aggregate would be cleared whole, which costs a tenth of a step.
    Work(const TaskController& controller, const Tasks& stack, double span) noexcept
        : tasks(stack),
          period(span),
          last(controller.motion_.velocity(), controller.motion_.size() + 1),
          bend_scale(stack.set_count_ == controller.last_sets_ &&
                             stack.row_count_ == controller.last_rows_
                         ? 0.5 * span / controller.last_period_
                         : 0),
          solver(controller.motion_.size(), controller.settings_.damping, single ? 1e-5 : 1e-11,
                 single ? 1e-4 : 1e-6) {}

    const Tasks& tasks;
    double period;
    Point last;  ///< The velocity of the step before.
    double bend_scale;
    Solver solver;
    std::array<int, 2 * std::size_t(Capacity)> owners;  ///< The set that each bound comes from.
  };

  StepReport advance(const Tasks& tasks, double period, bool stopping) noexcept {
    const int n = motion_.size();
    if (!detail::usable_period(period, settings_.period)) {
      return brake(Cause::bad_period, settings_.period);
    }
    if (tasks.fault_ != Cause::none) return brake(tasks.fault_, period);
    if (tasks.set_count_ + tasks.row_count_ > 0 && tasks.joints_ != n) {
      return brake(Cause::bad_task, period);
    }

    Work work(*this, tasks, period);
    const detail::Window<N> window = motion_.window(period);
    detail::rebuild(work.solver.bounds.low, [&] { return Point(window.low, n + 1); });
    detail::rebuild(work.solver.bounds.high, [&] { return Point(window.high, n + 1); });
    const int outside_set = bound_sets(work);
    StepReport report = solve_levels(work, stopping);

    detail::Row<N> x(work.solver.velocity(), n);
    x.clamp(window.low, window.high);
    remember(tasks, Point(x, n + 1), period);
    const int outside_joint = motion_.outside();
    motion_.advance(x, period);

    if (outside_joint >= 0) {
      return {Status::recovering, Cause::joint_position, outside_joint, report.progress};
    }
    if (outside_set >= 0) return {Status::recovering, Cause::set, outside_set, report.progress};
    if (stopping) {
      return {motion_.at_rest() ? Status::stopped : Status::stopping, Cause::stop_request, -1,
              report.progress};
    }
    return report;
  }

  StepReport brake(Cause cause, double period) noexcept {
    last_rows_ = active_set_ = -1;
    return motion_.brake(cause, period);
  }

  /// How much a row's rate will grow by the middle of this step, as its Jacobian turns, judged by
  /// how it grew over the last one. Allowing for this makes the step second-order accurate without
  /// a second forward pass. The cap is for a row that has jumped, or been swapped for another.
  SPRAYKIN_INLINE static double bend(const Work& work, const Point& row, double drift,
                                     double last_rate) noexcept {
    const double cap = 20 * work.period * (dot(work.last, work.last) + drift * drift);
    return std::clamp(work.bend_scale * (dot(row, work.last) + drift - last_rate), -cap, cap);
  }

  void remember(const Tasks& tasks, const Point& x, double period) noexcept {
    for (int k = 0; k < tasks.set_count_; ++k) {
      set_rates_[k] = dot(tasks.sets_[k].row, x) + tasks.sets_[k].drift;
    }
    for (int k = 0; k < tasks.row_count_; ++k) {
      row_rates_[k] = dot(tasks.rows_[k], x) + tasks.goals_[k].drift;
    }
    last_sets_ = tasks.set_count_;
    last_rows_ = tasks.row_count_;
    last_period_ = period;
  }

  /// The deceleration of a row that can be counted on.
  [[nodiscard]] double braking(const Point& row) const noexcept {
    return abs_dot(row, braking_) + 1e-12;
  }

  /// Turns each set into bounds on the joint velocities. Returns a set that the arm is outside, or
  /// −1.
  int bound_sets(Work& work) const noexcept {
    int outside = -1;
    auto& bounds = work.solver.bounds;
    for (int k = 0; k < work.tasks.set_count_; ++k) {
      const auto& set = work.tasks.sets_[k];
      if (outside < 0 && std::min(set.above, set.below) < -1e-9) outside = k;
      const double length = std::sqrt(dot(set.row, set.row));
      if (length < 1e-12) continue;
      const double drift = set.drift + bend(work, set.row, set.drift, set_rates_[k]);
      const auto [set_rate, margin, at_bound] = set.activation;
      // Aiming 0.1 mrad inside absorbs the step's error, and lets a return end.
      const double inset =
          std::min(margin + (at_bound ? 0 : 1e-4 * length), (set.above + set.below) / 2);
      const double time = 1 / set_rate + work.period;
      for (const double side : {1.0, -1.0}) {
        const double room = (side > 0 ? set.above : set.below) - inset;
        if (room == unlimited || (at_bound && room > 1e-9)) continue;
        const double speed = detail::approach_speed(std::abs(room), braking(set.row), time);
        const double rate = room > 0 ? -speed : std::min(speed, settings_.recovery_speed * length);
        bounds.normals[bounds.count].assign_scaled(set.row, side / length);
        bounds.least[bounds.count] = (rate - side * drift) / length;
        work.owners[bounds.count++] = k;
      }
    }
    return outside;
  }

  /// The gain for one level's error, lowered where the arm could not brake before the target.
  [[nodiscard]] double feedback_gain(const Work& work, int begin, int level) const noexcept {
    const auto [end, gain] = work.tasks.levels_[level];
    Point towards(motion_.size() + 1);
    double squared = 0;
    for (int i = begin; i < end; ++i) {
      towards.add(work.tasks.rows_[i], work.tasks.goals_[i].error);
      squared += work.tasks.goals_[i].error * work.tasks.goals_[i].error;
    }
    if (gain == 0 || squared == 0) return 0;
    // `towards` is longer than the error's unit row by |error|, so this is per unit of error.
    // The floor keeps a task pulling at a singularity, where the row is zero.
    const double deceleration = std::max(braking(towards) / squared, 1.0);
    return detail::approach_speed(1, deceleration, std::max(1 / gain, work.period));
  }

  /// See `detail::Level::caution`. At full pace it is just what the period's stability needs, so
  /// that work the arm can do is not slowed. It grows as the pace falls, so that a blocked arm
  /// settles; but not while the arm moves out of a singularity, which would take many seconds.
  [[nodiscard]] double caution(int level) const noexcept {
    const double slowed = 1 - trends_[level].pace;
    return settings_.period + 0.25 * slowed * slowed * (1 - trends_[level].leaving);
  }

  StepReport solve_levels(Work& work, bool stopping) noexcept {
    const Tasks& tasks = work.tasks;
    std::array<detail::Demand, Capacity> demands;
    StepReport report;
    int begin = 0;
    for (int level = 0; level == 0 || (level < tasks.level_count_ && !stopping); ++level) {
      const int end = tasks.level_count_ > 0 ? tasks.levels_[level].end : 0;
      const double gain = end > 0 ? feedback_gain(work, begin, level) : 0;
      for (int i = begin; i < end; ++i) {
        const auto& goal = tasks.goals_[i];
        const double fixed = -goal.drift - bend(work, tasks.rows_[i], goal.drift, row_rates_[i]);
        const double wanted = report.progress * goal.rate + gain * goal.error;
        if (level > 0) {
          demands[i] = {0, fixed + wanted - dot(tasks.rows_[i], work.solver.velocity())};
        } else {
          demands[i] = stopping ? detail::Demand{0, fixed + wanted} : detail::Demand{fixed, wanted};
        }
      }
      const detail::Level<Solver::size> problem{
          &tasks.rows_[begin],          &demands[begin], end - begin, caution(level),
          level > 0 || settings_.slide, stopping};
      const detail::Outcome outcome =
          level == 0 ? work.solver.solve_first(problem) : work.solver.solve_next(problem);
      if (level == 0) report = judge(work, problem, outcome);
      trends_[level].update(outcome, work.period);
      begin = end;
    }
    return report;
  }

  StepReport judge(const Work& work, const detail::Level<Solver::size>& first,
                   const detail::Outcome& outcome) noexcept {
    const Point& x = work.solver.velocity();
    const int joint_bounds = 2 * x.size();
    active_set_ = outcome.bound >= joint_bounds ? work.owners[outcome.bound - joint_bounds] : -1;
    double missed = 0;
    double wanted = 0;
    for (int i = 0; i < first.count; ++i) {
      const detail::Demand& demand = first.demands[i];
      const double miss = dot(first.rows[i], x) - demand.fixed - outcome.pace * demand.wanted;
      missed += miss * miss;
      wanted += demand.wanted * demand.wanted;
    }
    const int relaxed = work.solver.relaxed_set();
    const bool on_path = missed <= 1e-10 + 1e-6 * wanted && relaxed < 0;
    if (on_path && outcome.pace == 1) return {};

    StepReport report{on_path ? Status::slowed : Status::off_path, Cause::singularity, -1,
                      outcome.pace};
    if (relaxed >= 0 || (active_set_ >= 0 && !outcome.singular)) {
      report.cause = Cause::set;
      report.index = relaxed >= 0 ? work.owners[relaxed] : active_set_;
    } else if (outcome.bound >= 0 && !outcome.singular) {
      report.index = outcome.bound / 2;
      const bool upwards = outcome.bound % 2 == 1;
      const auto& edge = upwards ? work.solver.bounds.high : work.solver.bounds.low;
      report.cause = motion_.limit_at(report.index, edge[report.index], upwards, work.period);
    }
    const bool gathering_speed =
        report.cause == Cause::joint_acceleration || report.cause == Cause::joint_velocity;
    if (!gathering_speed && dot(x, x) < 1e-4 && (outcome.pace < 0.05 || missed > 0.9 * wanted)) {
      report.status = Status::blocked;
    }
    return report;
  }

  ControlSettings settings_;
  detail::JointMotion<N> motion_;
  Point braking_;  // What each joint can give to one row.
  std::array<Trend, Capacity> trends_{};
  std::array<double, Capacity> set_rates_{};  // Of each row, at the start of the last step.
  std::array<double, Capacity> row_rates_{};
  int last_sets_ = -1;
  int last_rows_ = -1;
  double last_period_ = 1;
  int active_set_ = -1;
};

}  // namespace spraykin
