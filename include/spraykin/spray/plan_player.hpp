#pragma once
/// Plays a plan through the real-time loop, so that its guards still apply.

#include "spraykin/spray/detail/loop.hpp"
#include "spraykin/spray/detail/plan_source.hpp"

namespace spraykin {

/// It steps like a `SprayController`, under the same real-time rules. The joint limits of `robot`
/// always hold: a plan that asks for more is played more slowly, all of it alike. If the gun tilts
/// too far or misses the surface, the arm stops. Copies share the plan.
template <class Robot, class Surface>
class PlanPlayer : public detail::Loop<Robot, Surface, detail::PlanSource<Robot, Surface>> {
 public:
  /// The arm is at `start`. If that is not the plan's first posture, it first goes there, slowly
  /// and with the gun off, on a straight line in joint space that nothing checks for collisions.
  PlanPlayer(Robot robot, Surface surface, Trajectory plan, const SpraySettings& settings,
             const Posture<Robot>& start)
      : PlanPlayer::Loop(std::move(robot), std::move(surface), std::move(plan), settings, start) {}
};

}  // namespace spraykin
