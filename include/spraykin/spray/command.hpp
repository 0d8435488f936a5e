#pragma once
/// What a step of `SprayController` or `PlanPlayer` returns.

#include "spraykin/control/command.hpp"

namespace spraykin {

/// What holds the gun's axis. The numbers of `free` and `at_limit` are the paper's modes.
enum class Mode {
  perpendicular = 0,  ///< Held on the normal, as in ST.
  free = 1,           ///< The tilt evolves as the spray task likes.
  at_limit = 2,       ///< The tilt limit is shaping the motion.
};

template <class Scalar, int N>
struct SprayCommand : Command<Scalar, N> {
  /// Whether to spray during this period. It stays on while `slowed`, so scale the flow by
  /// `progress` or the coat thickens; in every other status but `ok` it is off.
  bool gun = false;
  Mode mode = Mode::free;
};

}  // namespace spraykin
