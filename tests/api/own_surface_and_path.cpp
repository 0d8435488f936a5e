// A user's program, which must keep working as it is: a surface and a path of their own, in a loop
// whose period jitters.

#include <cstdio>
#include <spraykin/spraykin.hpp>

/// The top of a ball, with x and y from its centre as coordinates.
struct Ball {
  Eigen::Vector3d centre;
  double radius;

  [[nodiscard]] spraykin::SurfacePoint at(const Eigen::Vector2d& place) const {
    const Eigen::Vector3d out(place.x(), place.y(),
                              std::sqrt(radius * radius - place.squaredNorm()));
    Eigen::Matrix<double, 3, 2> tangents;
    tangents << 1, 0, 0, 1, -out.x() / out.z(), -out.y() / out.z();
    return {place, centre + out, out / radius, tangents, tangents / radius};
  }

  [[nodiscard]] spraykin::RayHit intersect(const Eigen::Vector3d& origin,
                                           const Eigen::Vector3d& direction) const {
    const Eigen::Vector3d from = origin - centre;
    const double along = -from.dot(direction);
    const double distance = along - std::sqrt(along * along - from.squaredNorm() + radius * radius);
    const Eigen::Vector3d out = from + distance * direction;
    if (!(distance > 0 && out.z() > 0)) return spraykin::RayHit::miss();
    return spraykin::RayHit::crossing(distance, at(out.head<2>()), direction);
  }
};

struct Spiral {
  [[nodiscard]] double length() const { return 4 * spraykin::pi; }
  [[nodiscard]] spraykin::PathPoint at(double angle) const {
    const Eigen::Vector2d out(std::cos(angle), std::sin(angle));
    const double radius = 0.05 + 0.008 * angle;
    return {radius * out, 0.008 * out + radius * Eigen::Vector2d(-out.y(), out.x())};
  }
};

int main() {
  const auto arm = spraykin::universal_robot("ur10e").with_acceleration_limit(8);

  const Ball ball{{0.7, 0, -0.5}, 0.5};
  spraykin::SpraySettings settings;
  settings.period = 0.002;
  const auto start =
      spraykin::start_posture(arm, ball, Spiral{}, settings, {2.9, -1.4, 2.0, -2.2, -1.6, 0.0});

  spraykin::SprayController controller{arm, ball, Spiral{}, settings, start};
  int troubled = 0;
  double tilt = 0;
  for (int tick = 0; !controller.finished(); ++tick) {
    const auto command = controller.step(tick % 3 == 0 ? 0.0024 : 0.0018);
    if (!command.ok()) ++troubled;
    tilt = std::max(tilt, controller.tilt());
  }
  std::printf("tilt up to %.2f°, %d steps not ok\n", spraykin::degrees(tilt), troubled);
  return troubled == 0 && tilt <= settings.max_tilt && controller.parameter() > 12 ? 0 : 1;
}
