#pragma once
/// A whole run, one sample for each control period.

#include <vector>

#include "spraykin/control/command.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// What holds the gun's axis. The numbers of `free` and `at_limit` are the paper's modes.
enum class Mode {
  perpendicular = 0,  ///< Held on the normal, as in ST.
  free = 1,           ///< The tilt evolves as the spray task likes.
  at_limit = 2,       ///< The tilt limit is shaping the motion.
};

struct Sample {
  double time = 0;                   ///< s
  Vector<double, dynamic> position;  ///< Of the joints.
  Vector<double, dynamic> velocity;  ///< Of the joints at this instant, by central differences.
  bool gun = false;                  ///< Whether it sprays during the period that ends here.
  Mode mode = Mode::free;
  double tilt = 0;                                   ///< rad
  double standoff = 0;                               ///< From nozzle to spot, m.
  Eigen::Vector3d spot = Eigen::Vector3d::Zero();    ///< In the robot's base frame, m.
  Eigen::Vector3d nozzle = Eigen::Vector3d::Zero();  ///< Likewise.
  double error = 0;  ///< Of the spot and the standoff together, from their targets, m.
  Report report{};   ///< Of the step that ended here.
};

/// Evenly spaced in time, from 0.
using Trajectory = std::vector<Sample>;

}  // namespace spraykin
