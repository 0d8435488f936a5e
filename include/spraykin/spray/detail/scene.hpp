#pragma once
/// The arm and the part, as they stand after the last command.

#include <optional>
#include <utility>

#include "spraykin/control/command.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/detail/row.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin::detail {

template <class Robot, class Surface>
struct Scene {
  using Scalar = typename RobotTraits<Robot>::Scalar;
  static constexpr int count = RobotTraits<Robot>::count;

  Scene(Robot arm, Surface shape, const Posture<Robot>& start)
      : robot(std::move(arm)),
        surface(std::move(shape)),
        limits(robot.limits()),
        position((require_limits(limits), require_posture("start", start, limits.size()), start)),
        velocity(limits.size()),
        tool(robot.forward(start)),
        hit(aim(surface, tool)) {}

  [[nodiscard]] Triple3d axis() const noexcept { return Triple3d::column(tool.rotation, 2); }
  [[nodiscard]] bool at_rest() const noexcept {
    return within(velocity, Row<count>(limits.size()));
  }

  SPRAYKIN_INLINE void advance(const Command<Scalar, count>& command, double period) noexcept {
    assign(position, command.position);
    velocity = Row<count>(command.velocity, limits.size());
    if (part_velocity) carry_part(period);
    rebuild(tool, [&] { return robot.forward(position); });
  }

  SPRAYKIN_INLINE void look() noexcept {
    if (part_velocity) return look_at_moved_part();
    rebuild(hit, [&] { return aim(surface, tool); });
  }

  Robot robot;
  Surface surface;
  JointLimits<Scalar, count> limits;
  Posture<Robot> position;
  Row<count> velocity;
  std::decay_t<ForwardMember<Robot>> tool;
  RayHit hit;
  Frame displacement;
  std::optional<Twist> part_velocity;

 private:
  void look_at_moved_part() noexcept {
    hit = surface.intersect(displacement.local(tool.position).vector(),
                            displacement.unrotated(axis()).vector());
    if (hit.status != HitStatus::miss) hit.point = moved(displacement, hit.point);
  }

  void carry_part(double period) noexcept {
    Twist& twist = *part_velocity;
    const Triple3d spin = twist.angular;
    displacement.origin = displacement.origin - twist.centre;
    if (norm(spin) > 0) {
      displacement = Frame::turn(normalized(spin), norm(spin) * period) * displacement;
    }
    twist.centre = (twist.centre + period * Triple3d(twist.linear)).vector();
    displacement.origin += twist.centre;
  }
};

}  // namespace spraykin::detail
