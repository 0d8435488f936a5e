#pragma once
/// What the planner knows of the things that it is to keep clear of.

#include <functional>

#include "spraykin/detail/row.hpp"
#include "spraykin/types.hpp"

namespace spraykin::detail {

struct Crowding {
  /// m, beyond the clearance that the nearest pair needs. NaN once bodies overlap, which shows no
  /// way out.
  double room;
  Row<dynamic> slope;  ///< Of `room`, by each joint.
};

/// Empty, if there is nothing to keep clear of.
using PlanObstacles = std::function<Crowding(const Vector<double, dynamic>&)>;

/// m. A pair that has more room is not looked at.
inline constexpr double obstacle_range = 0.06;

}  // namespace spraykin::detail
