// Random arms, surfaces, limits and starts. SPRAYKIN_STEPS in the environment sets the length.

#include <cstdlib>

#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/spray.hpp"
#include "support/watch.hpp"

namespace properties_test {
using namespace spraykin;
using support::Sprayer;

/// A D-H arm with right angles is singular at zero, and often everywhere.
Chain<> random_arm(support::Random& random, int count) {
  if (random.chance(0.6)) return Chain<>(random.joints(count), random.pose(0.1));
  std::vector<DhRow> table(count);
  for (DhRow& row : table) {
    row = {random.chance(0.5) ? random(0.1, 0.5) : 0, pi / 2 * random.integer(-1, 1),
           random.chance(0.5) ? random(0.1, 0.3) : 0};
  }
  return dh_chain(table);
}

JointLimits<double, dynamic> random_limits(support::Random& random, const Sprayer::Joints& start) {
  auto limits = JointLimits<double, dynamic>::none(int(start.size()));
  for (int j = 0; j < start.size(); ++j) {
    if (random.chance(0.8)) {
      limits.lower[j] = start[j] - (random.chance(0.05) ? random(-0.2, 0) : random(0, 2));
      limits.upper[j] = limits.lower[j] + (random.chance(0.03) ? 0 : random(1.8, 4));
    }
    if (random.chance(0.9)) limits.velocity[j] = random(0.2, 4);
    if (random.chance(0.9)) limits.acceleration[j] = std::pow(10, random(-0.3, 1.7));
  }
  return limits;
}

AnySurface random_surface(support::Random& random, const Pose& pose) {
  const int kind = random.integer(0, 2);
  if (kind == 0) return Plane(0, pose);
  if (kind == 1) return Cylinder(0.3, 1, pose * make_pose({0, 0, -0.3}, {0, -pi / 2, 0}));
  return HeightField(
      Polynomial({{random(-1, 1), 2, 0}, {random(-1, 1), 1, 1}, {random(-1, 1), 0, 2}}), pose);
}

TEST_CASE("no random job gives NaN, breaks a limit, allocates, or tilts too far while ok") {
  const char* asked = std::getenv("SPRAYKIN_STEPS");
  const long total = asked != nullptr ? std::atol(asked) : 150'000;
  std::array<long, 7> statuses{};
  long steps = 0;
  int trial = 0;
  for (; steps < total; ++trial) {
    support::Random random(1000 + trial);
    const int count = random.integer(3, 8);
    const Sprayer::Joints start = random.vector(count, random.chance(0.2) ? 0 : 1.5);
    const auto limits = random_limits(random, start);
    const Chain<> arm = random_arm(random, count).with_limits(limits);

    SpraySettings settings;
    settings.speed = random(0.02, 0.6);
    settings.standoff = random(0.15, 0.4);
    settings.max_tilt = random.chance(0.1) ? 0 : radians(random(2, 40));
    settings.period = std::array{0.008, 0.002, 0.001}[random.integer(0, 2)];
    if (random.chance(0.2)) settings.max_roll = radians(random(2, 30));

    if (trial % 5 == 0) settings.centring = 2;

    // Some starts are on the path and perpendicular; the others are not.
    const double astray = random.chance(0.6) ? 0 : 1;
    Pose gun = make_pose(arm.forward(start).position);
    gun.linear() = arm.forward(start).rotation;
    const Eigen::Vector3d lean = astray * random.vector(3, 0.4) + Eigen::Vector3d(pi, 0, 0);
    const AnySurface surface = random_surface(
        random, gun * make_pose({0, 0, settings.standoff + astray * random(-0.05, 0.05)}, lean));
    const double lead_in = settings.speed * (0.55 * settings.speed + 2 * settings.period);
    const LawnMower path({lead_in, 0}, random(0, 0.3), random(0.02, 0.15));

    Sprayer controller(arm, surface, path, settings, start);
    support::LimitWatch watch(limits, start);
    for (int step = 0; step < 1500 && !controller.finished(); ++step, ++steps) {
      const double period = settings.period * (trial % 3 == 0 ? random(0.5, 1.5) : 1);
      Sprayer::Command command;
      const char* fault = support::allocations_in([&] { command = controller.step(period); }) > 0
                              ? "allocation"
                              : watch.broken(command.position, period);
      if (!std::isfinite(command.velocity.sum() + command.progress)) fault = "finite";
      if (command.ok() || command.gun) {
        const auto tool = arm.forward(command.position);
        const double tilt = tilt_angle(tool.axis(), aim(surface, tool).point.normal);
        if (!(tilt <= std::max(settings.max_tilt, radians(0.05)) + 1e-9)) fault = "tilt";
      }
      if (fault != nullptr) FAIL(fault << " in trial " << trial << ", step " << step);
      ++statuses[std::size_t(command.status)];
    }
  }
  // The jobs must be neither all easy nor all hopeless.
  for (std::size_t status = 0; status < statuses.size(); ++status) {
    INFO(to_string(Status(status)));
    CHECK(statuses[status] > (Status(status) == Status::ok ? total / 10 : 0));
    if (asked != nullptr) {
      WARN(trial << " jobs; " << to_string(Status(status)) << ": " << statuses[status]);
    }
  }
}

}  // namespace properties_test
