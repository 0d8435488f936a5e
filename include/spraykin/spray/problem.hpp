#pragma once

#include <string>

#include "spraykin/control/command.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// One way in which a trajectory fails its job, at the place where it is worst.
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
    unfinished,  ///< The trajectory ends before the path does.
    collision,   ///< The arm's skeleton touches the part.
  };

  Kind kind = Kind::unfinished;
  double time = 0;                                 ///< s
  Eigen::Vector3d spot = Eigen::Vector3d::Zero();  ///< In the robot's base frame, m.
  int joint = -1;                                  ///< From 0, or −1 if it is no joint's fault.
  double value = 0;                                ///< What the trajectory has, in SI units.
  double limit = 0;                                ///< What it may have.
  std::string text;                                ///< A sentence that says what and where.
  std::string advice;                              ///< A sentence that says what would help.
};

}  // namespace spraykin
