#pragma once
/// What a controller's step returns. Whatever the status, the command is finite, keeps the joint
/// limits and continues the last one: always send it.

#include <array>

#include "spraykin/types.hpp"

namespace spraykin {

/// What the arm is doing.
enum class Status {
  ok,          ///< On the path, at full speed, inside every set.
  slowed,      ///< On the path, at `progress` times the speed asked for.
  off_path,    ///< The path cannot be kept at any speed; the arm does the nearest thing it can.
  recovering,  ///< Outside a set or a joint limit, or away from the path, and on its way back.
  blocked,     ///< At rest, or nearly, since it cannot go on. It goes on once it can.
  stopping,    ///< Braking within the acceleration limits.
  stopped,     ///< At rest.
  paused,      ///< At rest, until `resume()` or a speed override above 0.
};

/// Why the status is not `ok`.
enum class Cause {
  none,
  joint_position,      ///< The limit of joint `index`.
  joint_velocity,      ///< Likewise.
  joint_acceleration,  ///< Likewise.
  set,                 ///< Set number `index`, counted in the order in which they were kept.
  tilt,                ///< The gun's tilt limit.
  roll,                ///< The tolerance on the fan's roll.
  singularity,
  path_error,   ///< The spot or the standoff is further from its target than the tolerance.
  ray_miss,     ///< The gun does not point at the surface.
  ray_grazing,  ///< It points along the surface.
  not_finite,   ///< A task, a target, the path or the part's pose holds NaN or infinity.
  bad_period,   ///< Not above 0, or more than ten times the nominal one.
  bad_task,     ///< A wrong size, a negative gain, or bounds the wrong way round.
  stop_request,
  pause_request,
  speed_override,
  following_error,  ///< The measured joint `index` is too far from the last command.
  joint_jerk,       ///< Keeping the jerk limits rounds the path by more than the tolerance.
  too_many_rows,  ///< A `TaskStack` holds only `index` rows of sets, and as many of equality tasks.
};

constexpr const char* to_string(Status status) noexcept {
  constexpr std::array names{"ok",      "slowed",   "off the path", "recovering",
                             "blocked", "stopping", "stopped",      "paused"};
  return std::size_t(status) < names.size() ? names[std::size_t(status)] : "unknown";
}

constexpr const char* to_string(Cause cause) noexcept {
  constexpr std::array names{"nothing",
                             "a joint's position limit",
                             "a joint's velocity limit",
                             "a joint's acceleration limit",
                             "the bound of a set",
                             "the tilt limit",
                             "the roll tolerance",
                             "a singularity or the edge of the arm's reach",
                             "the distance from the path",
                             "the gun missing the surface",
                             "the gun grazing the surface",
                             "an input that is not finite",
                             "a bad period",
                             "a badly formed task",
                             "a request to stop",
                             "a request to pause",
                             "the speed override",
                             "a joint that does not follow its command",
                             "a joint's jerk limit",
                             "more rows than the task stack's capacity"};
  return std::size_t(cause) < names.size() ? names[std::size_t(cause)] : "unknown";
}

/// How a step went.
struct StepReport {
  Status status = Status::ok;
  Cause cause = Cause::none;
  int index = -1;  ///< The joint or set that the cause names, from 0; otherwise −1.
  /// The share of the speed asked for that this step achieved. Advance your path by this × period.
  double progress = 1;

  [[nodiscard]] bool ok() const noexcept { return status == Status::ok; }
};

template <class Scalar, int N>
struct Command : StepReport {
  Vector<Scalar, N> position;  ///< To reach by the end of the period.
  Vector<Scalar, N> velocity;  ///< During the period: the change of position, over the period.
};

}  // namespace spraykin
