#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/control/command.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// One way in which a trajectory fails its job, at the worst moment of its first occurrence.
struct Problem {
  enum class Kind {
    joint_position,
    joint_velocity,
    joint_acceleration,
    tilt,
    roll,
    standoff,
    off_path,    ///< The spot is beside its path, or the gun misses the surface.
    spot_speed,  ///< With the gun on.
    gap,         ///< The gun is off where the path is to be sprayed.
    unfinished,  ///< The trajectory ends before the path does.
    collision,   ///< Two bodies are nearer than the cell allows, or the arm's skeleton touches the
                 ///< part.
    joint_jerk,
    real_tilt,      ///< Against the part's own triangles, too much of the spraying is past the tilt
                    ///< limit.
    real_standoff,  ///< Likewise, off the standoff; or the nozzle comes far too near.
    spacing,        ///< The passes leave bare stripes.
    off_part,       ///< The path lies beside the part.
    reach,          ///< The path runs out of the arm's reach.
    thin,           ///< A patch of a coat that fails; `value` is its area.
    thick,
    flow,  ///< The coat needs a speed that the arm cannot do; `limit` is a flow that would do.
  };

  Kind kind = Kind::unfinished;
  double time = 0;                    ///< s
  Eigen::Vector3d spot{0, 0, 0};      ///< In the robot's base frame, m.
  Eigen::Vector2d coordinates{0, 0};  ///< Of the spot, on the surface.
  int joint = -1;                     ///< From 0, or −1 if it is no joint's fault.
  double value = 0;                   ///< What the trajectory has, in SI units.
  double limit = 0;                   ///< What it may have.
  std::string text;                   ///< A sentence that says what and where.
  std::string advice;                 ///< A sentence that says what would help.
  /// For a collision, which `spot` is then the place of: a link or the gun, and what it meets.
  std::pair<std::string, std::string> bodies{};
};

constexpr const char* to_string(Problem::Kind kind) noexcept {
  constexpr std::array names{"joint_position",
                             "joint_velocity",
                             "joint_acceleration",
                             "tilt",
                             "roll",
                             "standoff",
                             "off_path",
                             "spot_speed",
                             "gap",
                             "unfinished",
                             "collision",
                             "joint_jerk",
                             "real_tilt",
                             "real_standoff",
                             "spacing",
                             "off_part",
                             "reach",
                             "thin",
                             "thick",
                             "flow"};
  return std::size_t(kind) < names.size() ? names[std::size_t(kind)] : "unknown";
}

/// How a trajectory does its job. A load is the highest share of a limit that any joint uses.
struct Verdict {
  std::vector<Problem> problems;  ///< The earliest first.
  double position_load = 0;       ///< 0 in the middle of a joint's range, and 1 at its end.
  double velocity_load = 0;
  double acceleration_load = 0;
  Problem busiest;      ///< Where the higher of those two loads is, even if it is under 1.
  double max_tilt = 0;  ///< rad
  // With the gun on:
  double max_path_error = 0;      ///< Of the spot, across the path, m.
  double max_standoff_error = 0;  ///< m
  double max_speed_error = 0;     ///< As a share of the spray speed.
  double jerk_load = 0;

  [[nodiscard]] bool ok() const noexcept { return problems.empty(); }
};

}  // namespace spraykin
